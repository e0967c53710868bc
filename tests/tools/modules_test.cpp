// Models of several files, through the command.
#include <fmt/core.h>

#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

using testing::HasSubstr;

class Modules : public Workspace {
 protected:
  Modules() {
    succeed("mkdir 'my net'");
    write("main.ebb", R"(model main;
import "my net/link.ebb";
entity Host { init { print("{}", link.cost(2)); } }
)");
    write("my net/link.ebb", link);
  }

  const std::string link = R"(/// Of one hop.
param rate: u32 = 3;
input hops { km: u32 } = [hops { km: 10 }];
let first = hops[0].km;
output log { km: u32 }
stat uses: counter;
fn cost(n: u32) -> u32 { first / rate * n }
entity Wire { init { emit log { km: first }; record uses; } }
)";
};

TEST_F(Modules, GiveTheirNamesToOptionsAndFilesAndAreRebuiltWhenChanged) {
  const std::string ebb_run = "CXXFLAGS=$O0 ebb run main.ebb ";
  EXPECT_EQ(succeed(ebb_run), "6\n");
  EXPECT_THAT(succeed(ebb_run + "--help"), testing::AllOf(HasSubstr("link.rate"), HasSubstr("Of one hop.")));
  write("hops.csv", "km\n40\n");
  EXPECT_EQ(succeed(ebb_run + "-p link.rate=4 --input link.hops=hops.csv --out out --report r.json"), "20\n");
  EXPECT_EQ(read("out/link.log.csv"), "time,km\n0,40\n");
  EXPECT_THAT(read("r.json"), HasSubstr(R"("link.uses")"));
  expect_failure(ebb_run + "-p link.rate=0", 3, "my net/link.ebb:7:");
  write("hops.csv", "km\n");
  expect_failure(ebb_run + "--input link.hops=hops.csv", 2, "my net/link.ebb:4:");
  EXPECT_EQ(succeed("sed -i 's/rate \\* n/rate + n/' */link.ebb && " + ebb_run), "5\n");
}

TEST_F(Modules, AreBlamedForTheirOwnMistakes) {
  const auto expect_blame = [&](const std::string& added, const std::string& message) {
    write("my net/link.ebb", link + added);
    expect_failure("ebb check main.ebb", 1, "my net/link.ebb:9:" + message);
  };
  expect_blame("until 3;", "1: error: 'until' cannot be used in a module");
  expect_blame("const n = Host.count;", "11: error: there is no");
  expect_blame("import \"../main.ebb\";", "8: error: '../main.ebb' is a model");
  write("link.ebb", "");

  expect_failure("ebb check link.ebb", 1, "a module is checked through a model that imports it");
}

TEST_F(Modules, MayShareANameWithOthersThatTheyCannotSee) {
  write("util.ebb", "param size: u8 = 1;");
  write("my net/util.ebb", "param size: u8 = 2;");
  write("my net/Host.ebb", "param size: u8 = 3;");
  write("my net/link.ebb", link + R"(import "util.ebb"; import "Host.ebb"; fn both() -> u8 { util.size + Host.size })");
  succeed(R"(echo 'import "util.ebb";' >>main.ebb && ebb compile main.ebb)");
  for (const char* member : {" util_size = 1", " link_util_size = 2", " link_Host_size = 3"})
    EXPECT_THAT(read("main.ebb.hpp"), HasSubstr(member));
}

TEST_F(Modules, AreOneModuleByAnyPath) {
  succeed(
      "ln -s 'my net' alias && echo 'import \"alias/./link.ebb\" as again; fn f() -> link.log { again.log { km: 1 } }' "
      ">>main.ebb && ebb check main.ebb");
}

TEST_F(Modules, AreLimitedInNumber) {
  for (int i = 0; i < 1000; ++i) write(fmt::format("m{}.ebb", i), fmt::format("import \"m{}.ebb\";", (i + 1) % 1000));
  write("main.ebb", "model main; import \"m0.ebb\";");
  succeed("ebb check main.ebb");
  write("main.ebb", "model main; import \"m0.ebb\"; import std.math;");
  expect_failure("ebb check main.ebb", 1, "the number of modules is over the limit of 1000");
}

TEST_F(Modules, MakeCMakeRegenerateEvenWhenOneIsDeleted) {
  write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.20)
project(host CXX)
find_package(ebb REQUIRED)
ebb_add_model(main_model main.ebb)
)");
  succeed(
      R"(cmake --install "$BUILD" --prefix ../prefix && cmake -B out -G Ninja -DCMAKE_PREFIX_PATH=$TEST_ROOT/prefix)");
  const auto generate_after = [&](const std::string& change) {
    return succeed(change + " && ninja -C out main_model.generated/main.ebb.cpp");
  };
  EXPECT_THAT(generate_after("true"), HasSubstr("Compiling Ebb model"));
  EXPECT_THAT(generate_after("true"), HasSubstr("no work to do"));
  EXPECT_THAT(generate_after("echo >>'my net/link.ebb'"), HasSubstr("Compiling Ebb model"));
  EXPECT_THAT(generate_after("rm -r 'my net' && echo 'model main;' >main.ebb"), HasSubstr("Compiling Ebb model"));
}

}  // namespace
}  // namespace ebb::test
