// `ebb verify` on each example.
#include <map>

#include "support/files.hpp"
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

class Verify : public Workspace, public testing::WithParamInterface<std::filesystem::path> {};

TEST_P(Verify, PassesTheExampleAndItHasItsDigest) {
  // For those that are too long to run a dozen times without optimisation.
  const std::map<std::string, std::string> options{
      {"bank", "--until 200"},
      {"jackson", "--until 300"},
      {"mm1", "--until 1000"},
      {"dying_cells", "-p side=12"},
      {"event_ties", "--until 10"},
      {"event_ties_stress", "--until 3"},
      {"phold", "--until 5"},
      {"neurons", "-p neurons=200 -p connectivity=0.1 --until 20"},
      {"phold_memory", "--until 5"},
      {"sirs", "-p regions=4 -p people=20 --until 4"},
      {"tuberculosis", "-p side=4 -p people=30 -p shares=50,30,10,5,5 --until 20"},
      {"packet_network", R"(--input links="$EXAMPLES/topology.csv" -p timeout=0.03 --until 0.1)"}};
  const auto shortened = options.find(GetParam().stem());
  setenv("MODEL", GetParam().c_str(), 1);
  const Result result =
      run(R"(CXXFLAGS=$O0 ebb verify "$MODEL" )" + (shortened != options.end() ? shortened->second : ""));
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out + result.err, testing::HasSubstr("run ends with digest"));

  const std::string pinned = succeed(R"(sed -n 's|^// digest: ||p' "$MODEL")");
  EXPECT_THAT(run(R"(CXXFLAGS=$O0 ebb run "$MODEL" --engine sequential)").err, testing::EndsWith("  " + pinned));
}

INSTANTIATE_TEST_SUITE_P(, Verify, testing::ValuesIn(models_in(source_path("dsl-examples"))),
                         [](const auto& one) { return one.param.stem().string(); });

using Verification = Workspace;

TEST_F(Verification, FailsWithStatusOneForAnImpureHost) {
  write("m.ebb", R"(model m;
extern fn next() -> u32;
entity E { state seen: u32; timer t; init { schedule t; } on t { seen = next(); } }
)");
  write("host.cpp", "#include \"m.ebb.hpp\"\nunsigned m::next() { static unsigned calls; return ++calls; }\n");
  expect_failure("CXXFLAGS=$O0 ebb verify m.ebb --link host.cpp", 1, "seen");
}

using Rollbacks = Workspace;

TEST_F(Rollbacks, ThatWereApproximateAreOwnedUpTo) {
  const std::string ebb_run =
      R"(CXXFLAGS=$O0 ebb run "$EXAMPLES/phold_memory.ebb" -p nodes=8 --until 1000 --engine timewarp --threads 3 --report r.json )";
  EXPECT_THAT(run(ebb_run + "--state-saving checkpoint").err,
              testing::AllOf(testing::HasSubstr(" checkpoints, "), testing::Not(testing::HasSubstr("reproducible"))));
  EXPECT_THAT(read("r.json"), testing::HasSubstr(R"("reproducible": true)"));
  EXPECT_THAT(run(ebb_run + "--rollback approximate").err, testing::HasSubstr("(not reproducible"));
  EXPECT_THAT(read("r.json"), testing::HasSubstr(R"("reproducible": false)"));
  expect_failure(ebb_run + "--rollback rough", 2,
                 "--rollback: expected one of precise, approximate, auto, not 'rough'");
}

}  // namespace
}  // namespace ebb::test
