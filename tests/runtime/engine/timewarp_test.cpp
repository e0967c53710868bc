#include <gmock/gmock.h>

#include "fan_out.ebb.hpp"
#include "mm1.ebb.hpp"
#include "phold.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

TEST(TimeWarp, TheWindowBoundsWhatIsSentAsWellAsWhatIsRun) {
  const Outcome outcome = run_seeded(subject<fan_out::Model>(), 2, 1);
  EXPECT_GT(outcome.report.anti_messages, 0U);
  EXPECT_LT(outcome.report.anti_messages, 2 * outcome.report.events_committed);
}

TEST(TimeWarp, TheFirstFaultInEventOrderWinsOnThreads) {
  for (const std::uint32_t nodes : {7U, 2000U}) {
    const Subject model = subject<storm::Model>({.nodes = nodes, .grain = 4, .fault_from = 12, .talk = true});
    expect_same_result(run_on_threads(model, 3), run_sequential(model));
  }
}

TEST(TimeWarp, WorkersMayOutnumberEntities) {
  for (const std::uint32_t nodes : {0U, 1U, 7U}) {
    const Subject model = subject<storm::Model>({.nodes = nodes, .talk = true});
    for (const unsigned threads : {3U, 8U}) expect_same_result(run_on_threads(model, threads), run_sequential(model));
  }
}

TEST(Examples, PholdRunsOneEventForEachEntityAndUnitOfTime) {
  EXPECT_NEAR(static_cast<double>(run_sequential(subject<phold::Model>({.entities = 1000})).report.events_committed),
              100'000, 1500);
}

TEST(Examples, Mm1MatchesTheFormulas) {
  for (const double arrival_rate : {0.6, 1.6}) {
    const double service_rate = 2;
    const double load = arrival_rate / service_rate;
    const Report report =
        run_sequential(subject<mm1::Model>({.arrival_rate = arrival_rate, .service_rate = service_rate})).report;
    // Each bound is over four standard errors of a run this long.
    EXPECT_NEAR(report.stat("wait").mean / (load / (service_rate - arrival_rate)), 1, 0.035);
    EXPECT_NEAR(report.stat("present").mean / (load / (1 - load)), 1, 0.03);
    EXPECT_NEAR(report.stat("busy").mean, load, 0.004);
  }
}

}  // namespace
}  // namespace ebb::test
