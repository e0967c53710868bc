// The engines other than Time Warp, under seeded schedules and on threads.
#include <gmock/gmock.h>

#include "convoy.ebb.hpp"
#include "mirage.ebb.hpp"
#include "racer/partition.hpp"
#include "rumours.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/schedules.hpp"
#include "worker/make_worker.hpp"

namespace ebb::test {
namespace {

constexpr std::array reproducible_ties{Ties::payload, Ties::random, Ties::additive, Ties::sender};

class Engines : public testing::TestWithParam<Engine> {
 protected:
  static bool races() { return GetParam() == Engine::racer || GetParam() == Engine::hybrid; }

  static detail::Counters under_every_order(Subject model, unsigned schedules, detail::Method method = {}) {
    method.engine = GetParam();
    detail::Counters all;
    for (const Ties ties : reproducible_ties) {
      SCOPED_TRACE(name(model.ties = ties));
      all.merge(explore(model, ties == Ties::payload ? schedules : (schedules + 4) / 5, method));
    }
    return all;
  }
};

TEST_P(Engines, GiveTheSequentialResultWithLookaheadWhenSeeded) {
  detail::Counters counters = under_every_order(ending_at(15, subject<convoy::Model>({.talk = true})), 70);
  EXPECT_EQ(counters.rolled_back > 0, races());
  EXPECT_EQ(counters.null_messages > 0, GetParam() == Engine::null_message);
  if (!races()) return;
  EXPECT_GT(counters[detail::Rare::entity_borrowed], 0U);
  EXPECT_GT(counters[detail::Rare::window_closed_by_straggler], 0U);
  EXPECT_GT(counters[detail::Rare::timer_rolled_back], 0U);
  EXPECT_GT(counters[detail::Rare::publication_rolled_back], 0U);
}

TEST_P(Engines, GiveItOnThreadsAndInSlices) {
  for (const Ties ties : reproducible_ties) {
    const auto digest = [&](Engine engine, unsigned threads, int slices) {
      Simulation<convoy::Model> simulation({.trucks = 200}, {.threads = threads, .ties = ties, .engine = engine});
      for (int slice = 1; slice <= slices; ++slice) {
        simulation.run_until(12.0 * slice / slices);
        // No null message allowed for this.
        if (2 * slice == slices) simulation.inject(Ref<convoy::Truck>{7}, 6, convoy::Load{1});
      }
      const Report report = simulation.finish();
      EXPECT_EQ(report.engine, engine);
      return report.digest;
    };
    const std::string expected = digest(Engine::sequential, 1, 2);
    for (const unsigned threads : {1U, 2U, 3U}) EXPECT_EQ(digest(GetParam(), threads, threads == 2 ? 40 : 2), expected);
  }
}

TEST_P(Engines, HideWhatRanBeyondAFaultOrAPauseWhenSeeded) {
  const Subject faulty = subject<convoy::Model>({.trucks = 20, .fault_from = 5.2, .talk = true});
  EXPECT_THAT(run_sequential(faulty).fault, testing::HasSubstr("late at"));
  under_every_order(faulty, 25);
  under_every_order(ending_at(6, subject<convoy::Model>({.idling = 600, .talk = true})), 10);
  // One worker comes to a fault while another is paused before it.
  Subject both = subject<convoy::Model>({.trucks = 13, .fault_from = 3, .idling = 600, .talk = true});
  both.ties = Ties::random;
  for (both.tie_seed = 0; both.tie_seed < 24; ++both.tie_seed) explore(both, 3, {GetParam()});
}

TEST_P(Engines, LeaveAWholeBeginningWhenCancelled) {
  Subject model = subject<convoy::Model>({.trucks = 30, .idling = 600, .talk = true});
  const std::string whole = run_sequential(model).printed;
  for (unsigned schedule = 0; schedule < 6; ++schedule) {
    detail::Trial trial(model, {GetParam(), 2 + schedule, schedule});
    std::string printed;
    std::uint64_t lines = 0;
    trial.simulator().on_print([&](std::string_view line) {
      printed.append(line) += '\n';
      if (++lines % 400 == 0) trial.simulator().cancel();
    });
    unsigned cancellations = 0;
    for (; !trial.simulator().run_until(trial.until()); ++cancellations) {
      const double last_printed = std::stod(printed.substr(printed.rfind('\n', printed.size() - 2) + 1));
      EXPECT_LE(last_printed, trial.simulator().next_event_time().value_or(INFINITY));
      EXPECT_LE(std::bit_cast<double>(trial.simulator().counters().last_time_bits),
                trial.simulator().next_event_time().value_or(INFINITY));
    }
    EXPECT_GT(cancellations, 0U);
    EXPECT_TRUE(printed == whole);
  }
}

TEST_P(Engines, HoldTheModelToItsDeclaredLookahead) {
  const Subject model = subject<convoy::Model>({.promised = 1.5, .talk = true});
  EXPECT_THAT(run_sequential(model).fault,
              testing::HasSubstr("a delay of 1 breaks the declared lookahead of 1.5\n  in Depot"));
  explore(model, 10, {GetParam()});
}

TEST_P(Engines, RunWithoutLookaheadWhenSeededUnlessByNullMessages) {
  const Subject ties = ending_at(10, subject<storm::Model>({.talk = true}));
  if (GetParam() == Engine::null_message) {
    EXPECT_THAT([&] { run(ties, {GetParam(), 2}); }, testing::ThrowsMessage<UsageError>(testing::ContainsRegex(
                                                         "storm.ebb:[0-9]+:7: this can reach another Node from Node")));
    EXPECT_THAT([&] { run(subject<convoy::Model>({.promised = 0}), {GetParam(), 1}); },
                testing::ThrowsMessage<UsageError>(testing::HasSubstr("'lookahead DELAY from Depot to Truck;'")));
    return;
  }
  // Only mail from Time Warp can come from the pack's past.
  EXPECT_EQ(under_every_order(ties, 40)[detail::Rare::pack_rolled_back] > 0, GetParam() == Engine::hybrid);
  under_every_order(subject<storm::Model>({.stop_from = 4, .talk = true}), 15);
  under_every_order(ending_at(3, subject<rumours::Model>()), 10);
  explore(subject<storm::Model>({.nodes = 1500, .grain = 4, .stop_from = 8}), 2, {GetParam()});
  if (!races()) return;
  EXPECT_GT(under_every_order(ties, 10, {.state_saving = StateSaving::checkpoint}).events_replayed, 0U);
  explore(ties, 10, {.engine = GetParam(), .harness = {.speculation_bytes = 300}});
  for (const mirage::Panic panic : {mirage::Panic::halt, mirage::Panic::fault, mirage::Panic::cycle})
    explore(subject<mirage::Model>({.panic = panic}), 5, {GetParam()});
}

TEST_P(Engines, RunEveryEventWithNoTieOrderWhenSeeded) {
  Subject model = ending_at(0.1, subject<convoy::Model>({.trucks = 2000}));
  model.ties = Ties::none;
  const Outcome outcome = run(model, {GetParam(), 3, 1});
  EXPECT_EQ(outcome.report.stat("cargo").count, 2000U);
}

INSTANTIATE_TEST_SUITE_P(, Engines,
                         testing::Values(Engine::conservative, Engine::null_message, Engine::racer, Engine::hybrid),
                         [](const auto& one) {
                           return one.param == Engine::null_message ? "null_message" : std::string(name(one.param));
                         });

TEST(Lookahead, IsTheLeastOfWhatIsInferredSubscribedAndDeclared) {
  const auto least = [](const convoy::Model::Params& params) { return report_of<convoy::Model>(params, 0).lookahead; };
  EXPECT_EQ(least({}), 0.25);
  EXPECT_EQ(least({.gap = 6}), 1);
  EXPECT_EQ(least({.gap = 6, .promised = 9}), 3);
  EXPECT_EQ(least({.gap = 0}), 0);
  EXPECT_THROW(least({.promised = -1}), UsageError);
}

TEST(Hybrid, ChangesItsThreadsModesDuringARun) {
  // Long enough for three reviews, however late the schedule lets each halt take effect.
  const Subject model = ending_at(400, subject<convoy::Model>({.trucks = 20, .talk = true}));
  const Outcome expected = run_sequential(model);
  for (std::uint64_t schedule = 1; schedule <= 4; ++schedule) {
    const Outcome outcome = run(model, {Engine::hybrid, 3, schedule});
    expect_same_result(outcome, expected);
    std::vector<unsigned> racers;
    for (const Choice& choice : outcome.report.choices) {
      if (choice.events_committed > 0) racers.push_back(choice.racers);
    }
    EXPECT_THAT(racers, testing::UnorderedElementsAre(0, 1, 2, 3)) << "schedule " << schedule;
  }
}

TEST(Hybrid, GivesItsRacersTheEntitiesWhereEventsCrowd) {
  const Subject model = subject<convoy::Model>({.trucks = 4000});
  detail::World world(*model.model, model.params);
  world.populate(1);
  world.deal(world.interleaved(std::array{1.0}));
  std::vector<std::unique_ptr<detail::WorkerBase>> workers;
  workers.push_back(detail::make_worker(world, 0));
  const detail::KeyLayout layout = world.model.layout;
  const auto add_load = [&](std::uint32_t truck) {
    const detail::Event<detail::payload_words_max> event{{0, layout.address(1 + truck, 2, false)}};
    workers[0]->adopt(event.words.data());
  };
  for (std::uint32_t truck = 0; truck < 4000; ++truck) add_load(truck);
  EXPECT_EQ(detail::Partition(world, workers, 4).racers_wanted(), 0U);

  for (std::uint32_t i = 0; i < 4000; ++i) add_load(1000 + i % 100);
  const detail::Partition partition(world, workers, 4);
  EXPECT_EQ(partition.racers_wanted(), 2U);
  world.deal(partition.deal(2));
  std::array<unsigned, 4> dense_by_worker{};
  for (std::uint32_t truck = 1000; truck < 1100; ++truck) ++dense_by_worker.at(world.types[1].owner(truck));
  EXPECT_THAT(dense_by_worker, testing::ElementsAre(testing::Gt(40), testing::Gt(40), 0, 0));
  EXPECT_TRUE(partition.is_held_by(2));
  EXPECT_GE(world.types[1].owner(3000), 2U);
}

}  // namespace
}  // namespace ebb::test
