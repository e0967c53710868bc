// `ebb fmt`, as it treats files.
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

class Fmt : public Workspace {
 protected:
  Fmt() {
    succeed("mkdir -p net/.old");
    for (const char* name : {"a.ebb", "net/b.ebb", "net/.old/c.ebb", "net/d.txt"}) write(name, untidy);
  }

  static constexpr const char* untidy = "// é\nconst a=1;";
  static constexpr const char* tidy = "// é\nconst a = 1;\n";
};

TEST_F(Fmt, ChecksWithoutWritingAndThenRewritesAFolder) {
  const Result checked = run("ebb fmt --check .");
  EXPECT_EQ(checked.status, 1);
  EXPECT_EQ(checked.out, "./a.ebb:2: not formatted\n./net/b.ebb:2: not formatted\n");
  EXPECT_EQ(read("a.ebb"), untidy);
  EXPECT_EQ(succeed("ebb fmt . && ebb fmt --check ."), "");
  EXPECT_EQ(read("a.ebb") + read("net/b.ebb"), std::string(tidy) + tidy);
  EXPECT_EQ(read("net/.old/c.ebb") + read("net/d.txt"), std::string(untidy) + untidy);
}

TEST_F(Fmt, FiltersStandardInput) { EXPECT_EQ(succeed("iconv -t UTF-16 <a.ebb | ebb fmt -"), tidy); }

TEST_F(Fmt, KeepsPermissionsLinksAndTheTimeOfATidyFile) {
  EXPECT_EQ(succeed("chmod 640 a.ebb && ln -s a.ebb link.ebb && ebb fmt link.ebb && stat -c '%a %F' a.ebb link.ebb"),
            "640 regular file\n777 symbolic link\n");
  EXPECT_EQ(read("a.ebb"), tidy);
  EXPECT_EQ(succeed("touch -d @1000 a.ebb && ebb fmt a.ebb && stat -c %Y a.ebb"), "1000\n");
}

TEST_F(Fmt, LeavesABrokenFileAloneAndGoesOn) {
  write("broken.ebb", "const  a = ;");
  expect_failure("ebb fmt broken.ebb a.ebb", 1, "broken.ebb:1:12: error: expected");
  EXPECT_EQ(read("broken.ebb"), "const  a = ;");
  EXPECT_EQ(read("a.ebb"), tidy);
  expect_failure("ebb fmt absent.ebb net", 2, "cannot read 'absent.ebb'");
  EXPECT_EQ(read("net/b.ebb"), tidy);
  expect_failure("mkdir empty && ebb fmt empty", 2, "there is no .ebb file in 'empty'");
}

}  // namespace
}  // namespace ebb::test
