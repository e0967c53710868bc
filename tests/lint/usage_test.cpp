#include "lint/findings.hpp"

namespace ebb::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr const char* holed_source =
    "#include \"engines.h\"\nvoid f(void) {\n  struct holed h = {1, 2};\n  SEND(h);\n}\n";

llvm::json::Value dig(const llvm::json::Value& value) { return value; }

template <class Key, class... Rest>
llvm::json::Value dig(const llvm::json::Value& value, Key key, Rest... rest) {
  if constexpr (std::is_integral_v<Key>) {
    return dig((*value.getAsArray())[static_cast<std::size_t>(key)], rest...);
  } else {
    return dig(*value.getAsObject()->get(key), rest...);
  }
}

TEST_F(Lint, NotesNameTheBytesTheFieldThePathAndTheWrapper) {
  write("a.c", R"(#include "engines.h"
struct outer { uint8_t tag : 3; struct dense rows[2]; };
static void post(const struct outer* o) { SEND(*o); }
void f(int mode, int unrelated) {
  struct outer o;
  o.tag = 1, o.rows[0].a = o.rows[0].b = o.rows[1].a = 0;
  if (unrelated) coin();
  switch (mode) { case 1: o.rows[1].b = 1; }
  post(&o);
})");
  const Result result = run("ebb lint a.c --");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err,
              AllOf(HasSubstr("a.c:9:3: warning: "), HasSubstr("29 bits of bytes 0 to 3: padding after 'tag'"),
                    HasSubstr("bytes 16 to 19: 'rows[1].b' is not set"),
                    HasSubstr("a.c:8:11: note: on the path where 'mode' matches no case"),
                    HasSubstr("a.c:3:43: note: 'post' sends it here"), testing::Not(HasSubstr("'unrelated'"))));
}

TEST_F(Lint, SaysWhyItCannotTellOnlyOnRequest) {
  write("a.c", "#include \"engines.h\"\nvoid f(void) { struct holed h;\n touch(&h); SEND(h); }");
  EXPECT_EQ(succeed("ebb lint a.c -- 2>&1"), "");
  EXPECT_THAT(succeed("ebb lint --cannot-tell a.c -- 2>&1"),
              HasSubstr("a.c:3:2: note: bytes 0 to 15: this may or may not"));
}

TEST_F(Lint, WritesJsonAndSarif) {
  write("é \"x\".c",
        "#include \"engines.h\"\nvoid f(void) { struct holed h; h.id = h.load = 1;\n/* é\xff */ SEND(h); }");
  const llvm::json::Value json = parsed(run("ebb lint --format json *.c --").out);
  EXPECT_TRUE(dig(json, 0, "file") == "é \"x\".c");
  EXPECT_TRUE(dig(json, 0, "column") == 10 && dig(json, 0, "end_column") == 17);
  EXPECT_TRUE(dig(json, 0, "notes", 0, "offset") == 4 && dig(json, 0, "notes", 0, "size") == 4);
  EXPECT_TRUE(dig(json, 0, "fix", 0, "text") == " memset(&h, 0, sizeof h);");
  const llvm::json::Value sarif = parsed(run("ebb lint --format sarif *.c --").out);
  const llvm::json::Value result = dig(sarif, "runs", 0, "results", 0);
  EXPECT_TRUE(dig(sarif, "version") == "2.1.0" && dig(result, "ruleId") == "padding" &&
              dig(result, "level") == "warning");
  EXPECT_TRUE(dig(result, "locations", 0, "physicalLocation", "artifactLocation", "uri") == "%C3%A9%20%22x%22.c");
  EXPECT_TRUE(dig(result, "locations", 0, "physicalLocation", "region", "startLine") == 3);
  expect_failure("ebb lint --format json *.c -- >/dev/full", 4, "cannot write to standard output");
}

TEST_F(Lint, NeverCallsAFileCleanThatDoesNotCompile) {
  write("good.c", holed_source);
  write("missing.c", "#include <absent.h>  // NOLINT\n");
  write("empty.c", "");
  write("notes.txt", "int x;");
  succeed("ebb lint empty.c --");
  expect_failure("ebb lint missing.c --", 2, "missing.c:1:10: error: 'absent.h' file not found [compile]");
  expect_failure("ebb lint empty.c -- --no-such-flag", 2, "--no-such-flag");
  expect_failure("ebb lint notes.txt --", 2, "notes.txt");
  EXPECT_THAT(findings("good.c missing.c --"), ElementsAre("1 compile", "4 padding"));
  EXPECT_TRUE(dig(parsed(run("ebb lint --format sarif missing.c").out), "runs", 0, "invocations", 0,
                  "executionSuccessful") == false);
}

TEST_F(Lint, RefusesBadUsage) {
  write("a.c", holed_source);
  write("m.ebb", "model m;");
  write("bad.toml", "sinks = [\"post:1\"]\n");
  expect_failure("ebb lint", 2, "give the files to lint");
  expect_failure("ebb lint absent.c", 2, "cannot read 'absent.c'");
  expect_failure("ebb lint .", 2, "is not a file");
  expect_failure("ebb lint m.ebb", 2, "'ebb check' is for models");
  expect_failure("ebb lint a.c -p .", 2, "there is no './compile_commands.json'");
  expect_failure("ebb lint a.c -p m.ebb", 2, "cannot read 'm.ebb'");
  expect_failure("ebb lint a.c -DX", 2, "go after '--'");
  expect_failure("ebb lint a.c --sink post:0", 2, "does not have the form NAME:PAYLOAD[:SIZE]");
  expect_failure("ebb lint a.c --sink ScheduleNewEvent:6", 2, "fewer parameters");
  expect_failure("ebb lint a.c --disable paddin", 2, "there is no check 'paddin'");
  expect_failure("ebb lint a.c --config bad.toml", 2, "sinks");
  expect_failure(R"(mkdir alone && cp "$BUILD/bin/ebb" alone && PATH=alone ebb lint a.c)", 2,
                 "Install the ebb-lint package");
}

TEST_F(Lint, ReadsADatabaseThatWasWrittenForGcc) {
  succeed("mkdir build source && mv engines.h source");
  write("source/a.c", std::string("#ifdef WANTED\n") + holed_source + "#endif\n");
  write("source/new.c", read("source/a.c"));
  write("template", R"([{"directory": "HERE/build", "file": "../source/a.c",
      "command": "gcc -DWANTED -Werror -Wpadded -fconserve-stack -MD -MF a.d -o a.o -c ../source/a.c"}])");
  succeed(R"(sed "s|HERE|$PWD|" template >build/compile_commands.json)");
  for (const char* arguments : {"-p build", "-p build source/a.c", "-p build source/new.c", "source/a.c"})
    EXPECT_THAT(findings(arguments), ElementsAre("5 padding")) << arguments;
  EXPECT_THAT(findings("source/a.c --"), IsEmpty());
  EXPECT_THAT(findings("-p build --extra-arg=-UWANTED"), IsEmpty());
  EXPECT_EQ(succeed("ls build"), "compile_commands.json\n");
}

TEST_F(Lint, FindsClangsHeadersWhereverItIs) {
  write("a.c", holed_source);
  expect_failure(R"(mkdir -p moved/bin && cp "$BUILD"/bin/ebb* moved/bin && PATH=moved/bin ebb lint a.c)", 1,
                 "[padding]");
}

TEST_F(Lint, TakesSinksAndHandlersFromFlagsAndTheNearestConfig) {
  write("a.cpp", R"(struct holed { int id; double load; };
namespace net { struct Port { void push(int to, const void* bytes, int size); }; }
int calls;
void step(net::Port& port) {
  const holed h{1, 2};
  port.push(0, &h, sizeof h);
  ++calls;
})");
  EXPECT_THAT(findings("a.cpp --sink ush:2:3 --sink other::push:2:3"), ElementsAre("0 unmatched"));
  EXPECT_THAT(findings("a.cpp --sink Port::push:2:3"), ElementsAre("6 padding"));
  write(".ebb-lint.toml",
        "\xEF\xBB\xBF# Ours.\r\nsink = [\r\n  \"push:2:3\", # Bytes.\r\n]\r\ndisable = []\r\nhandler = \"step\"\r\n");
  EXPECT_THAT(findings("a.cpp"), ElementsAre("6 padding", "7 shared-state"));
  EXPECT_THAT(findings("a.cpp --disable padding"), ElementsAre("7 shared-state"));
  expect_failure("mkdir below && cd below && ebb lint ../a.cpp", 1, "[padding]");
}

TEST_F(Lint, JoinsAModelsFiles) {
  write("model.h",
        "#include \"engines.h\"\ntypedef struct { int type, load, saved; } message;\n"
        "void first(void*, tw_bf*, message*, tw_lp*), second(void*, tw_bf*, message*, tw_lp*), count(int);\n"
        "tw_event* event_with(message** m);\nvoid send_copy(const void* m);\n");
  write("table.c", "#include \"model.h\"\ntw_lptype type = {.event = (event_f)second, .revent = (revent_f)first};\n");
  write("receive.c", R"(#include "model.h"
void first(void* s, tw_bf* b, message* m, tw_lp* lp) { count(m->saved); }
void second(void* s, tw_bf* b, message* m, tw_lp* lp) { if (m->type == 1) count(m->load); })");
  write("send.c", R"(#include "model.h"
void count(int n) { static int total; total += n; }
void start(tw_lp* lp) {
  tw_event* e = tw_event_new(0, 1, lp);
  ((message*)tw_event_data(e))->type = 1;
  tw_event_send(e);
  message copy, *m;
  copy.type = 1;
  send_copy(&copy);
  e = event_with(&m);
  m->type = 1;
  tw_event_send(e);
})");
  EXPECT_THAT(findings("send.c"), IsEmpty());
  EXPECT_THAT(findings("*.c"), ElementsAre("2 shared-state", "6 uninitialised"));
  EXPECT_THAT(findings("*.c -j 1 --field-sink send_copy:1 --event-source event_with:1"),
              ElementsAre("12 uninitialised", "2 shared-state", "6 uninitialised", "9 uninitialised"));
}

}  // namespace
}  // namespace ebb::test
