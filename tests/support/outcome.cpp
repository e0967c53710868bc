#include "support/outcome.hpp"

#include <gtest/gtest.h>

namespace ebb::test {

Outcome run(const Subject& subject, const detail::Method& method) {
  std::string printed;
  detail::Trial trial(subject, method);
  trial.simulator().on_print([&](std::string_view line) { printed.append(line) += '\n'; });
  return {trial.finish(), printed};
}

Outcome run_sequential(const Subject& subject) { return run(subject, {}); }

Outcome run_on_threads(const Subject& subject, unsigned threads) { return run(subject, {Engine::timewarp, threads}); }

Outcome run_seeded(const Subject& subject, unsigned workers, std::uint64_t schedule) {
  return run(subject, {Engine::timewarp, workers, schedule});
}

void expect_same_result(const Outcome& actual, const Outcome& expected) {
  EXPECT_EQ(actual.printed, expected.printed);
  EXPECT_EQ(detail::disagreement(actual, expected), "");
}

}  // namespace ebb::test
