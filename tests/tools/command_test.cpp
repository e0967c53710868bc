// The `ebb` command itself.
#include "support/files.hpp"
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

using testing::HasSubstr;
using Command = Workspace;

const std::string hello = "model hello;\nentity World { init { print(\"h\xc3\xa9llo\"); } }\n";

TEST_F(Command, ChecksQuietlyAndReportsMistakesWithStatusOne) {
  write("good.ebb", hello);
  const Result good = run("ebb check good.ebb");
  EXPECT_EQ(good.status, 0);
  EXPECT_EQ(good.out + good.err, "");

  write("bad.ebb", "model bad;\nentity E { state count: u32; init { cuont = 1; } }\n");
  for (const std::string command : {"check", "compile", "build", "run", "explain"}) {
    expect_failure("ebb " + command + " bad.ebb", 1,
                   "bad.ebb:2:37: error: there is no value named 'cuont'; did you mean 'count'?");
  }
  EXPECT_THAT(run("ebb check --format=json bad.ebb").out, HasSubstr(R"("name": "unknown-name")"));
  EXPECT_EQ(succeed("ls"), "bad.ebb\ngood.ebb\n");
}

TEST_F(Command, NamesTheCauseOfBadUsage) {
  write("hello.ebb", hello);
  expect_failure("ebb", 2, "Usage");
  expect_failure("ebb chek hello.ebb", 2, "did you mean 'check'?");
  expect_failure("ebb run", 2, "model is required");
  expect_failure("ebb run absent.ebb", 2, "cannot read 'absent.ebb': No such file");
  expect_failure("ebb check .", 2, "Is a directory");
  expect_failure("ebb check /dev/zero", 2, "over 16 MiB");
  expect_failure("ebb check hello.ebb --format xml", 2, "xml");
  expect_failure("ebb build hello.ebb -o hello.ebb", 2, "will not be overwritten");
  expect_failure("ebb compile hello.ebb -o hello.ebb/folder", 4, "cannot create the folder 'hello.ebb/folder'");
  EXPECT_EQ(read("hello.ebb"), hello);
}

TEST_F(Command, NamesAMissingOrBrokenCppCompiler) {
  write("hello.ebb", hello);
  expect_failure("CXX=no-such-compiler ebb run hello.ebb", 2, "'no-such-compiler', which CXX names, was not found");
  expect_failure(R"(PATH="$BUILD/bin" ebb run hello.ebb)", 2, "no C++ compiler was found");
  expect_failure("EBB_CACHE_DIR=cache CXX=false ebb run hello.ebb", 4, "the C++ compiler");
  EXPECT_EQ(succeed("ls cache"), "");
}

TEST_F(Command, CompilesToAHeaderASourceAndADepfile) {
  write("my hello.ebb", hello);
  succeed("ebb compile 'my hello.ebb' -o out/cpp --depfile out/deps.d");
  EXPECT_THAT(read("out/cpp/my hello.ebb.hpp"), HasSubstr("namespace hello {"));
  EXPECT_THAT(read("out/cpp/my hello.ebb.cpp"), HasSubstr("#include \"my hello.ebb.hpp\""));
  EXPECT_THAT(read("out/deps.d"), testing::EndsWith("/my\\ models/my\\ hello.ebb\n"));
}

TEST_F(Command, RacingRunsShareOneCachedProgramUntilTheModelChanges) {
  write("counting-cxx", "#!/bin/sh\necho built >>builds\nexec c++ \"$@\" -O0\n");
  write("a $model's \"name\".ebb",
        "\xef\xbb\xbf// \xe6\xbd\xae\r\nmodel hello;\r\nentity World { init { print(\"one\"); } }\r\n");
  const std::string setup = "chmod +x counting-cxx; export CXX=./counting-cxx EBB_CACHE_DIR='my cache'; ";
  EXPECT_EQ(succeed(setup + "ebb run *.ebb & ebb run *.ebb && wait $!"), "one\none\n");
  EXPECT_EQ(succeed("ls 'my cache' | wc -l"), "1\n");
  EXPECT_EQ(succeed(setup + "rm builds; ebb run *.ebb && test ! -e builds"), "one\n");
  EXPECT_EQ(succeed(setup + "sed -i s/one/two/ *.ebb; ebb run *.ebb && cat builds"), "two\nbuilt\n");
}

TEST_F(Command, RunsWithoutAWritableCache) {
  write("hello.ebb", hello);
  EXPECT_EQ(succeed("mkdir tmp; unset EBB_CACHE_DIR; XDG_CACHE_HOME=/dev/null TMPDIR=tmp CXXFLAGS=-O0 ebb run "
                    "hello.ebb && ls tmp"),
            "h\xc3\xa9llo\n");
}

TEST_F(Command, FlagsThatLoosenArithmeticDoNotChangeTheDigest) {
  write("floats.ebb", read_file(source_path("tests/models/language/floats.ebb")));
  const std::string digest = succeed("CXX='" EBB_CLANG
                                     "' CXXFLAGS='-O3 -march=native -ffast-math' ebb run floats.ebb 2>&1 | "
                                     "awk '$1 == \"digest\" { print $2 }'");
  ASSERT_NE(digest, "");
  EXPECT_THAT(read("floats.ebb"), HasSubstr("// digest: " + digest));
}

}  // namespace
}  // namespace ebb::test
