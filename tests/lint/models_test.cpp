// The linter on generated code and on hosts.
#include "lint/findings.hpp"
#include "support/files.hpp"

namespace ebb::test {
namespace {

using testing::ElementsAre;

std::vector<std::filesystem::path> linted_models() {
  std::vector<std::filesystem::path> all = models_in(source_path("dsl-examples"));
  all.push_back(source_path("dsl-examples/autoscaler/farm.ebb"));
  all.push_back(source_path("tests/models/language/padded_payloads.ebb"));
  return all;
}

class LintModels : public Lint, public testing::WithParamInterface<std::filesystem::path> {};

TEST_P(LintModels, GenerateCleanCode) {
  setenv("MODEL", GetParam().c_str(), 1);
  succeed(R"(ebb compile "$MODEL" && ebb lint *.ebb.cpp --)");
}

INSTANTIATE_TEST_SUITE_P(, LintModels, testing::ValuesIn(linted_models()),
                         [](const auto& one) { return one.param.stem().string(); });

TEST_F(Lint, WouldSeeAHoleInGeneratedCode) {
  succeed(
      R"(ebb compile "$EXAMPLES/autoscaler/farm.ebb" && sed -i '/Zeros<7>/d; /^static_assert(sizeof/d' farm.ebb.hpp)");
  expect_failure("ebb lint farm.ebb.cpp --", 1, "'farm::Request' has padding that is not cleared [padding]");
}

TEST_F(Lint, PassesTheExampleHost) {
  succeed(R"(ebb compile "$EXAMPLES/autoscaler/farm.ebb" && ebb lint "$EXAMPLES/autoscaler/autoscaler.cpp" -- -I .)");
}

TEST_F(Lint, FindsAnImpureExternFnAndAnUnsetInjection) {
  write("m.ebb", R"(model m;
extern fn counts(x: f64) -> f64;
extern fn tells(x: f64) -> f64;
extern fn scales(x: f64) -> f64;
event Poke { n: u32 }
entity E { on Poke { print("{}", counts(1) + tells(2) + scales(3)); } }
)");
  write("host.cpp", R"(#include <chrono>
#include "m.ebb.hpp"
double scale = 2;
static int next() { static int calls; return ++calls; }
double m::counts(double x) { return x + next(); }
double m::tells(double x) {
  std::printf("%f", x);
  return x + std::rand() +
         std::chrono::steady_clock::now().time_since_epoch().count();
}
double m::scales(double x) { std::vector<double> own; own.push_back(x); return own[0] * scale; }
void poke(ebb::Simulation<m::Model>& sim) {
  scale = 3;
  std::uint32_t n;
  sim.inject(ebb::Ref<m::E>{0}, 1, m::Poke{.n = n});
  sim.inject(ebb::Ref<m::E>{0}, 1, m::Poke{});
}
)");
  succeed("ebb compile m.ebb");
  EXPECT_THAT(findings("host.cpp --"),
              ElementsAre("15 uninitialised", "4 shared-state", "7 shared-state", "8 shared-state", "9 shared-state"));
}

}  // namespace
}  // namespace ebb::test
