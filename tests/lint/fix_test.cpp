#include "lint/findings.hpp"

namespace ebb::test {
namespace {

class LintFix : public Lint {
 protected:
  /// Both are the body of a function.
  void expect_fix(const std::string& file, const std::string& before, const std::string& after) const {
    const auto whole = [](const std::string& body) {
      return "#include \"engines.h\"\nvoid f(void) {\n" + body + "\n}\n";
    };
    write(file, whole(before));
    EXPECT_EQ(run("ebb lint --fix " + file + " --").status, before == after ? 1 : 0) << before;
    EXPECT_EQ(read(file), whole(after));
  }
  void expect_no_fix(const std::string& file, const std::string& body) const { expect_fix(file, body, body); }
};

TEST_F(LintFix, ClearsWhereTheBytesBegin) {
  expect_fix("a.c", "\tstruct holed h;  // Mine.\n\tSEND(h);\n\tSEND(h);",
             "\tstruct holed h;  // Mine.\n\tmemset(&h, 0, sizeof h);\n\tSEND(h);\n\tSEND(h);");
  expect_fix("a.c", "struct holed h = {0}; SEND(h);", "struct holed h = {0}; memset(&h, 0, sizeof h); SEND(h);");
  expect_fix("a.c", "struct holed h, copy; copy = h; SEND(copy);",
             "struct holed h, copy; memset(&h, 0, sizeof h); copy = h; SEND(copy);");
  expect_fix("a.c", "struct holed* h = malloc (sizeof *h); SEND(*h);",
             "struct holed* h = calloc(1, sizeof *h); SEND(*h);");
  expect_fix("a.cpp", "auto* h = new holed[2]; SEND(*h);", "auto* h = new holed[2](); SEND(*h);");
}

TEST_F(LintFix, LeavesWhatItCouldBreak) {
  expect_no_fix("a.c", "struct holed h = {1, 2}; SEND(h);");
  expect_no_fix("a.c", "const struct holed h = {0}; SEND(h);");
  expect_no_fix("a.c", "struct holed h, *p = (h.id = 1, &h); SEND(*p);");
  expect_no_fix("a.c", "for (struct holed h; coin();) SEND(h);");
  expect_no_fix("a.c", "int memset; struct holed h; SEND(h);");
  expect_no_fix("a.c", "#define DECLARE struct holed h;\nDECLARE SEND(h);");
  expect_no_fix("a.cpp", "struct S { int id = 7; double load; } s; SEND(s);");
  expect_no_fix("a.cpp", "struct S { char id; int dense::*member; } s{}; SEND(s);");
}

TEST_F(LintFix, AddsTheHeaderAndKeepsLineEndsPermissionsAndLinks) {
  const std::string tail =
      "void ScheduleNewEvent(long, double, int, const void*, int);\r\nvoid f(void) {\r\n  int a[2];\r\n";
  const std::string end = "  ScheduleNewEvent(0, 1, 0, a, sizeof a);\r\n}\r\n";
  write("real.c", "#define _GNU_SOURCE\r\n#if 0\r\n#include <no.h>\r\n#endif\r\n#include <stddef.h>\r\n" + tail + end);
  EXPECT_EQ(
      succeed("chmod 751 real.c && ln -s real.c a.c && ebb lint --fix a.c -- && test -L a.c && stat -c %a real.c"),
      "751\n");
  EXPECT_EQ(
      read("real.c"),
      "#define _GNU_SOURCE\r\n#if 0\r\n#include <no.h>\r\n#endif\r\n#include <string.h>\r\n#include <stddef.h>\r\n" +
          tail + "  memset(&a, 0, sizeof a);\r\n" + end);
}

TEST_F(LintFix, ChangesNothingThatIsSilencedReadOnlyOrBesideAnError) {
  const std::string text = "#include \"engines.h\"\nvoid f(void) { struct holed h; SEND(h); }";
  write("a.c", text);
  write("silenced.c", text + "  // NOLINT");
  write("broken.c", "int x = ;");
  expect_failure("ebb lint --fix a.c broken.c --", 2, "nothing was fixed");
  expect_failure("cp a.c b.c && chmod a-w b.c && ebb lint --fix a.c b.c --", 4, "cannot fix 'b.c': it is read-only");
  succeed("ebb lint --fix silenced.c --");
  EXPECT_EQ(read("a.c"), text);
  EXPECT_EQ(read("silenced.c"), text + "  // NOLINT");
}

}  // namespace
}  // namespace ebb::test
