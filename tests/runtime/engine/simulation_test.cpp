#include <atomic>
#include <cmath>
#include <thread>

#include <gmock/gmock.h>

#include "ledger.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Ledger = Simulation<ledger::Model>;

constexpr Ref<ledger::Account> first{0};
constexpr Ref<ledger::Account> second{1};

class OnEachEngine : public testing::TestWithParam<Options> {};

INSTANTIATE_TEST_SUITE_P(, OnEachEngine,
                         testing::Values(Options{.engine = Engine::sequential},
                                         Options{.threads = 3, .engine = Engine::timewarp}, Options{.threads = 2}),
                         [](const auto& one) { return std::string(name(one.param.engine)); });

TEST_P(OnEachEngine, InjectsAndReadsStateBetweenRuns) {
  Ledger sim({}, GetParam());
  std::vector<std::tuple<double, std::uint32_t, std::int64_t>> rows;
  sim.on_output<ledger::entries>(
      [&](double time, const ledger::entries& row) { rows.emplace_back(time, row.account, row.balance); });
  EXPECT_EQ(sim.state<ledger::Account>(1).funds, 100);
  sim.inject(second, 2, ledger::Deposit{.amount = 7});
  sim.inject(second, 2, ledger::Deposit{.amount = -3});
  sim.run_until(2);
  EXPECT_EQ(sim.state<ledger::Account>(1).funds, 100);
  sim.inject(first, 2, ledger::Deposit{.amount = 1});
  sim.inject(first, 2.5, ledger::Memo{.text = "hello"});
  sim.run_until(3);
  EXPECT_THAT(rows, ElementsAre(std::tuple(2, 0, 101), std::tuple(2, 1, 97), std::tuple(2, 1, 104)));
  EXPECT_EQ(sim.state<ledger::Account>(0).memos[0], "hello");
  EXPECT_EQ(sim.finish().events_committed, 4U);
}

TEST_P(OnEachEngine, SummarisesEachKindOfStatistic) {
  Ledger sim({}, GetParam());
  sim.inject(first, 2, ledger::Deposit{.amount = 5});
  sim.inject(first, 6, ledger::Deposit{.amount = 11});
  sim.inject(second, 5, ledger::Deposit{.amount = -1});
  sim.run();
  const Report report = sim.finish();
  EXPECT_EQ(report.stat("total").total, 15);
  const Stat& amounts = report.stat("amounts");
  EXPECT_THAT((std::array{amounts.mean, amounts.sd, amounts.min, amounts.max}), ElementsAre(5, 6, -1, 11));
  const Stat& sizes = report.stat("sizes");
  EXPECT_THAT((std::array{sizes.below, sizes.bins[0], sizes.bins[1], sizes.above}), ElementsAre(1, 0, 1, 1));
  EXPECT_EQ(report.stat("balance").mean, (5 * 4 + 16 * 4 - 1 * 5) / 10.0 / 2);
  EXPECT_THROW(static_cast<void>(report.stat("absent")), UsageError);
}

TEST_P(OnEachEngine, ACancelledTimerDoesNotKeepTheRunGoing) {
  for (const bool closed : {false, true}) {
    Ledger sim({.reminders = 100'000}, GetParam());
    std::string printed;
    sim.on_print([&](std::string_view line) { printed += line; });
    sim.inject(first, 1, ledger::Deposit{.amount = 1});
    if (closed) sim.inject(first, 2, ledger::Close{});
    sim.run();
    EXPECT_EQ(sim.finish().stop_reason, closed ? StopReason::exhausted : StopReason::until);
    EXPECT_EQ(printed, closed ? "account 0 ends at 2 with 101" : "account 0 ends at 10 with 101");
  }
}

TEST_P(OnEachEngine, TellsTheTimeOfTheNextEvent) {
  Ledger sim({.reminders = 4}, GetParam());
  EXPECT_EQ(sim.next_event_time(), std::nullopt);
  sim.inject(second, 3, ledger::Deposit{.amount = 1});
  sim.inject(first, 2, ledger::Deposit{.amount = 1});
  sim.inject(first, INFINITY, ledger::Close{});
  EXPECT_EQ(sim.next_event_time(), 2);
  sim.run_until(4);
  EXPECT_EQ(sim.time(), 4);
  EXPECT_EQ(sim.next_event_time(), 1001.25);
  sim.inject(first, 5, ledger::Deposit{.amount = 1});  // It postpones the first account's timer.
  sim.inject(second, 5, ledger::Close{});
  EXPECT_EQ(sim.next_event_time(), 5);
  sim.run_until(6);
  EXPECT_EQ(sim.next_event_time(), 1004.25);
  sim.run_until(2000);
  EXPECT_EQ(sim.next_event_time(), std::nullopt);
}

TEST_P(OnEachEngine, SteppingByInstantsGivesTheDigestOfOneRun) {
  const storm::Model::Params params{.stop_from = 60};
  Simulation<storm::Model> sim(params, GetParam());
  while (const std::optional<double> next = sim.next_event_time()) {
    ASSERT_GE(next, sim.time());
    sim.run_until(std::nextafter(*next, INFINITY));
  }
  EXPECT_EQ(sim.finish().digest, run_sequential(subject<storm::Model>(params)).report.digest);
}

TEST_P(OnEachEngine, SaysWhenTheModelHasStopped) {
  Simulation<storm::Model> sim({.stop_from = 5}, GetParam());
  sim.run_until(4);
  EXPECT_FALSE(sim.stopped());
  sim.run_until(1000);
  EXPECT_TRUE(sim.run());  // Though the model's own end has passed.
  EXPECT_TRUE(sim.stopped());
  EXPECT_EQ(sim.time(), 5);
  EXPECT_THAT([&] { sim.inject(Ref<storm::Node>{0}, 6, storm::Twin{}); },
              ThrowsMessage<UsageError>(HasSubstr("'stop'")));
}

TEST_P(OnEachEngine, ShowsStatisticsBetweenRuns) {
  Ledger sim({}, GetParam());
  EXPECT_EQ(sim.stats().amounts.count, 0U);
  sim.inject(first, 2, ledger::Deposit{.amount = 6});
  sim.inject(second, 5, ledger::Deposit{.amount = 2});
  sim.run_until(4);
  EXPECT_EQ(sim.stats().total.total, 6);
  EXPECT_EQ(sim.stats().balance.mean, 6 * 2 / 4.0 / 2);
  sim.run();
  const Report report = sim.finish();
  EXPECT_EQ(sim.stats().balance.mean, report.stat("balance").mean);
}

TEST_P(OnEachEngine, ReportsProgressUntilAnotherThreadCancelsIt) {
  Simulation<storm::Model> sim({}, GetParam());
  std::atomic<bool> is_under_way = false;
  sim.on_progress([&](const Progress& progress) {
    EXPECT_THROW(sim.on_progress({}), UsageError);
    if (progress.time > 0 && progress.events_committed > 0) is_under_way = true;
    is_under_way.notify_one();
  });
  const std::jthread canceller([&] {
    is_under_way.wait(false);
    sim.cancel();
  });
  EXPECT_FALSE(sim.run_until(INFINITY));
  EXPECT_EQ(sim.finish().stop_reason, StopReason::interrupted);
}

TEST_P(OnEachEngine, ARescheduledTimerFiresOnce) {
  Ledger sim({.reminders = 65536}, GetParam());
  sim.inject(first, 1, ledger::Deposit{.amount = 0});
  sim.run_until(INFINITY);
  const Report report = sim.finish();
  EXPECT_EQ(report.events_committed, 2U);
  EXPECT_EQ(report.end_time, 1000 + 1.0 / 65536);
}

TEST_P(OnEachEngine, BadCallsLeaveItUsable) {
  Ledger sim({}, GetParam());
  sim.run_until(5);
  EXPECT_THAT([&] { sim.inject(first, 4, ledger::Close{}); }, ThrowsMessage<UsageError>("time 4 is not 5 or later"));
  EXPECT_THAT([&] { sim.inject(Ref<ledger::Account>{2}, 6, ledger::Close{}); },
              ThrowsMessage<UsageError>(HasSubstr("no Account[2]")));
  EXPECT_THAT([&] { sim.inject(first, 6, ledger::Unheard{}); },
              ThrowsMessage<UsageError>(HasSubstr("no handler for Unheard")));
  EXPECT_THROW(sim.run_until(NAN), UsageError);
  EXPECT_THROW(sim.state<ledger::Account>(2), UsageError);
  sim.inject(first, 6, ledger::Close{});
  sim.run();
  EXPECT_EQ(sim.finish().events_committed, 1U);
  EXPECT_THAT([&] { sim.run(); }, ThrowsMessage<UsageError>("the simulation has finished"));
}

TEST_P(OnEachEngine, SlicesGiveTheDigestOfOneRun) {
  Simulation<storm::Model> sim({}, GetParam());
  for (int slice = 0; slice <= 10'000; ++slice) sim.run_until(slice * 300 / 10'000.0);
  EXPECT_EQ(sim.finish().digest, run_sequential(subject<storm::Model>()).report.digest);
}

TEST_P(OnEachEngine, ACancelledRunCanBeResumed) {
  const storm::Model::Params params{.nodes = 100};
  Simulation<storm::Model> sim(params, GetParam());
  double last_row = 0;
  bool cancelled = false;
  sim.on_output<storm::seen>([&](double time, const storm::seen&) {
    if (time > 5 && !std::exchange(cancelled, true)) sim.cancel();
    last_row = time;
  });
  sim.run();
  EXPECT_LT(last_row, 299);
  sim.run();
  EXPECT_EQ(sim.finish().digest, run_sequential(subject<storm::Model>(params)).report.digest);
}

TEST_P(OnEachEngine, ExceptionsReachTheCallerAndEndTheSimulation) {
  Simulation<storm::Model> throwing({}, GetParam());
  throwing.on_output<storm::seen>([](double, const storm::seen&) { throw std::range_error("host"); });
  EXPECT_THROW(throwing.run(), std::range_error);
  EXPECT_THAT([&] { throwing.finish(); }, ThrowsMessage<UsageError>("the simulation has failed"));

  Ledger faulting({}, GetParam());
  faulting.inject(second, 1.5, ledger::Deposit{.amount = std::numeric_limits<std::int64_t>::max()});
  EXPECT_THAT(
      [&] { faulting.run(); },
      ThrowsMessage<Fault>("ledger.ebb:28:5: fault: integer overflow: 100 + 9223372036854775807 does not fit in i64\n"
                           "  in Account[1], handling Deposit { amount: 9223372036854775807 }, at time 1.5"));
}

TEST(Simulation, RejectsBadParametersAndOptions) {
  EXPECT_THAT([] { Ledger({.accounts = 101}); },
              ThrowsMessage<UsageError>("parameter 'accounts' is 101, but the model requires accounts <= 100"));
  EXPECT_THROW(Ledger({}, {.threads = 2, .engine = Engine::sequential}), UsageError);
  EXPECT_THROW(Ledger({}, {.threads = detail::threads_max + 1}), UsageError);
}

TEST(Simulation, TheSeedChangesTheResult) {
  Simulation<storm::Model> sim({}, {.seed = 2});
  sim.run();
  EXPECT_NE(sim.finish().digest, run_sequential(subject<storm::Model>()).report.digest);
}

}  // namespace
}  // namespace ebb::test
