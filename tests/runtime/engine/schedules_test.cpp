// Time Warp under seeded schedules: over 2,000 of them, each audited at every step and compared with the sequential
// run.
#include "support/schedules.hpp"

#include <gmock/gmock.h>

#include "bank.ebb.hpp"
#include "engine/team.hpp"
#include "hare.ebb.hpp"
#include "mirage.ebb.hpp"
#include "rumours.ebb.hpp"
#include "runaway.ebb.hpp"
#include "speculation.ebb.hpp"
#include "storm.ebb.hpp"

namespace ebb::test {
namespace {

using detail::Counters;
using detail::Rare;

void expect_real_time_warp(Counters counters) {
  EXPECT_GT(counters.stragglers, 0U);
  EXPECT_GT(counters.cascaded_rollbacks, 0U);
  EXPECT_GT(counters[Rare::anti_message_overtook], 0U);
  EXPECT_GT(counters[Rare::timer_rolled_back], 0U);
}

TEST(Schedules, KeepTheBanksDigest) { expect_real_time_warp(explore(ending_at(100, subject<bank::Model>()), 200)); }

TEST(Schedules, CommitTiesTwinsAndZeroDelaysInOrder) {
  Counters counters = explore(ending_at(20, subject<storm::Model>({.talk = true})), 800);
  expect_real_time_warp(counters);
  EXPECT_GT(counters[Rare::anti_message_met_twins], 0U);
}

TEST(Schedules, CommitLongRunsInOrder) { expect_real_time_warp(explore(subject<storm::Model>({.talk = true}), 14)); }

TEST(Schedules, CommitContinuousDelaysInOrder) {
  expect_real_time_warp(explore(ending_at(10, subject<storm::Model>({.nodes = 40, .grain = 0, .talk = true})), 100));
}

TEST(Schedules, TakeBackPublications) {
  Counters counters = explore(ending_at(8, subject<rumours::Model>()), 150);
  expect_real_time_warp(counters);
  EXPECT_GT(counters[Rare::publication_rolled_back], 0U);
}

TEST(Schedules, CommitLargeWavesInOrder) {
  explore(subject<storm::Model>({.nodes = 3000, .grain = 4, .stop_from = 20, .talk = true}), 4);
}

TEST(Schedules, HoldStopUntilCommitAndFinishItsInstant) {
  const Subject model = subject<storm::Model>({.stop_from = 10, .talk = true});
  EXPECT_EQ(run_sequential(model).report.stop_reason, StopReason::stop);
  EXPECT_GT(explore(model, 250)[Rare::deferred_stop], 0U);
}

TEST(Schedules, ReportTheFirstFaultInEventOrder) {
  for (const std::uint32_t nodes : {7U, 2000U}) {
    const Subject model = subject<storm::Model>({.nodes = nodes, .grain = 4, .fault_from = 12, .talk = true});
    EXPECT_THAT(run_sequential(model).fault, testing::HasSubstr("assertion failed: late at"));
    explore(model, nodes == 7 ? 250 : 5);
  }
}

TEST(Schedules, HideFaultsOnWrongPaths) { EXPECT_GT(explore(subject<speculation::Model>(), 2).deferred, 0U); }

TEST(Schedules, HideAllElseThatAWrongPathDoes) {
  using enum mirage::Panic;
  const std::vector<std::pair<mirage::Panic, Rare>> cases{
      {halt, Rare::deferred_stop},           {fault, Rare::deferred_fault},
      {endless_loop, Rare::deferred_loop},   {recursion, Rare::deferred_recursion},
      {cycle, Rare::deferred_pause},         {giant, Rare::deferred_allocation},
      {doubling, Rare::deferred_allocation}, {long_text, Rare::deferred_allocation},
      {flood, Rare::deferred_loop},          {chatter, Rare::deferred_allocation},
      {copies, Rare::deferred_allocation}};
  for (const auto& [panic, deferral] : cases) {
    SCOPED_TRACE(detail::to_text(panic));
    const Subject model = subject<mirage::Model>({.panic = panic});
    const Outcome sequential = run_sequential(model);
    EXPECT_EQ(sequential.printed + sequential.fault, "");
    EXPECT_EQ(sequential.report.stop_reason, StopReason::until);
    EXPECT_GT(explore(model, panic <= fault ? 100 : 10, {.harness = {.speculation_bytes = 1 << 20}})[deferral], 0U);
  }
}

TEST(Schedules, ThrottleWhenTheBudgetIsFull) {
  EXPECT_GT(
      explore(subject<hare::Model>({.load = 3000}), 30, {.harness = {.speculation_bytes = 100'000}})[Rare::budget_full],
      0U);
  const Subject storm = ending_at(20, subject<storm::Model>({.talk = true}));
  EXPECT_GT(explore(storm, 150, {.harness = {.speculation_bytes = 300}})[Rare::budget_full], 0U);
}

TEST(Schedules, PauseALongInstantAndGoOn) {
  const Subject model = subject<runaway::Model>({.vice = runaway::Vice::cycle, .nodes = 5, .steps = 1100});
  EXPECT_EQ(run_sequential(model).report.events_committed, 5 * (1 + 1101U));
  EXPECT_GT(explore(model, 30)[Rare::deferred_pause], 0U);
}

TEST(Schedules, AreAuditedByChecksThatCanFail) {
  const Subject model = subject<storm::Model>({.talk = true});
  detail::SeededScheduler scheduler(1);
  detail::World world(*model.model, model.params, {}, {.scheduler = &scheduler});
  detail::Output output;
  output.on_row.resize(1);
  detail::Team team(world, output, {.threads = 3});
  int lines = 0;
  output.on_print = [&](std::string_view /*line*/) {
    const detail::Event<detail::payload_words_max> from_the_past{};
    if (++lines == 100) team.worker(1).adopt(from_the_past.words.data());
  };
  team.start();
  EXPECT_THAT([&] { team.run(detail::start_of(world.until), {}); },
              testing::ThrowsMessage<detail::Mismatch>(testing::HasSubstr("GVT")));
}

}  // namespace
}  // namespace ebb::test
