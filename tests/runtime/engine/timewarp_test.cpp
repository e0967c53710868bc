#include <gmock/gmock.h>

#include "bank.ebb.hpp"
#include "fan_out.ebb.hpp"
#include "mm1.ebb.hpp"
#include "phold.ebb.hpp"
#include "speculation.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

/// Compares many schedules with the sequential run, and adds up what they went through.
Report explore(const Subject& model, unsigned schedules) {
  const Outcome sequential = run_sequential(model);
  Report all;
  for (unsigned schedule = 0; schedule < schedules; ++schedule) {
    SCOPED_TRACE(testing::Message() << "schedule " << schedule);
    const Outcome outcome = run_seeded(model, 2 + schedule % 7, schedule);
    expect_same_result(outcome, sequential);
    all.events_rolled_back += outcome.report.events_rolled_back;
    all.stragglers += outcome.report.stragglers;
    all.anti_messages += outcome.report.anti_messages;
    all.cascaded_rollbacks += outcome.report.cascaded_rollbacks;
    all.events_deferred += outcome.report.events_deferred;
  }
  return all;
}

void expect_real_time_warp(const Report& report) {
  EXPECT_GT(report.events_rolled_back, 0U);
  EXPECT_GT(report.stragglers, 0U);
  EXPECT_GT(report.anti_messages, 0U);
  EXPECT_GT(report.cascaded_rollbacks, 0U);
}

TEST(TimeWarp, BankRollsBackAndKeepsItsDigest) {
  const Subject bank = subject<bank::Model>();
  const Outcome sequential = run_sequential(bank);
  for (const unsigned workers : {2U, 3U, 8U}) {
    const Outcome outcome = run_seeded(bank, workers, workers);
    expect_same_result(outcome, sequential);
    expect_real_time_warp(outcome.report);
  }
}

TEST(TimeWarp, TiesAndZeroDelaysCommitInOrder) {
  expect_real_time_warp(explore(subject<storm::Model>({.talk = true}), 60));
}

TEST(TimeWarp, ContinuousDelaysCommitInOrder) {
  expect_real_time_warp(explore(subject<storm::Model>({.nodes = 40, .grain = 0, .talk = true}), 10));
}

TEST(TimeWarp, LargeWavesCommitInOrder) {
  explore(subject<storm::Model>({.nodes = 3000, .grain = 4, .stop_from = 20, .talk = true}), 4);
}

TEST(TimeWarp, StopWaitsForCommitAndFinishesItsInstant) {
  const Subject model = subject<storm::Model>({.stop_from = 30, .talk = true});
  EXPECT_EQ(run_sequential(model).report.stop_reason, StopReason::stop);
  EXPECT_GT(explore(model, 100).events_deferred, 0U);
}

TEST(TimeWarp, TheFirstFaultInEventOrderWins) {
  for (const std::uint32_t nodes : {7U, 2000U}) {
    const Subject model = subject<storm::Model>({.nodes = nodes, .grain = 4, .fault_from = 12, .talk = true});
    EXPECT_THAT(run_sequential(model).fault, testing::HasSubstr("assertion failed: late at"));
    explore(model, nodes == 7 ? 100 : 5);
    expect_same_result(run_on_threads(model, 3), run_sequential(model));
  }
}

TEST(TimeWarp, SpeculativeFaultsAndEndlessLoopsAreNeverSeen) {
  EXPECT_GT(explore(subject<speculation::Model>(), 3).events_deferred, 0U);
}

TEST(TimeWarp, TheWindowBoundsWhatIsSentAsWellAsWhatIsRun) {
  const Outcome outcome = run_seeded(subject<fan_out::Model>(), 2, 1);
  EXPECT_GT(outcome.report.anti_messages, 0U);
  EXPECT_LT(outcome.report.anti_messages, 2 * outcome.report.events_committed);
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
