// The protocol between ranks, on a simulated network with long delays.
#include <gmock/gmock.h>

#include "convoy.ebb.hpp"
#include "diarists.ebb.hpp"
#include "results/trace.hpp"
#include "roll_call.ebb.hpp"
#include "rumours.ebb.hpp"
#include "runaway.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/schedules.hpp"
#include "support/seeded_ranks.hpp"

namespace ebb::test {
namespace {

using detail::Simulator;

struct Voyage {
  detail::Counters counters;
  Weather weather;
};

/// On 2 to 5 ranks of 1 to 3 workers. Adds up what they went through.
Voyage explore_ranks(const Subject& model, Engine engine, unsigned schedules, detail::Method method = {}) {
#ifndef __OPTIMIZE__
  schedules = std::min(schedules, 3U);
#endif
  const Outcome sequential = run_sequential(model);
  Voyage all;
  method.engine = engine;
  for (unsigned schedule = 0; schedule < schedules && !testing::Test::HasFailure(); ++schedule) {
    SCOPED_TRACE(testing::Message() << name(engine) << ", schedule " << schedule);
    method.threads = 1 + schedule % 3;
    method.schedule = schedule;
    Weather weather;
    const Outcome outcome = run_on_seeded_ranks(model, method, 2 + schedule % 4, &weather);
    expect_same_result(outcome, sequential);
    all.counters.merge(outcome.counters);
    all.weather.overtaken += weather.overtaken;
    all.weather.early += weather.early;
    all.weather.longest_ballot = std::max(all.weather.longest_ballot, weather.longest_ballot);
  }
  return all;
}

TEST(SeededRanks, TimeWarpSurvivesLateParcelsAndRounds) {
  const Subject model = ending_at(20, subject<storm::Model>({.talk = true}));
  const Voyage voyage = explore_ranks(model, Engine::timewarp, 24);
  EXPECT_GT(voyage.counters.stragglers, 0U);
  EXPECT_GT(voyage.counters.cascaded_rollbacks, 0U);
  EXPECT_GT(voyage.weather.overtaken, 0U);
  EXPECT_GT(voyage.weather.early, 0U);
  EXPECT_GT(explore_ranks(model, Engine::timewarp, 3, {.state_saving = StateSaving::checkpoint}).counters.checkpoints,
            0U);
}

TEST(SeededRanks, PublicationsCrossAndAreUndone) {
  Voyage voyage = explore_ranks(ending_at(5, subject<rumours::Model>()), Engine::timewarp, 12);
  EXPECT_GT(voyage.counters[detail::Rare::publication_rolled_back], 0U);

  // Nothing runs after `init`, in which each node publishes to 40 others: once to its rank's other worker, and once to
  // each other rank, unless they have no listener.
  const Subject model = ending_at(0, subject<rumours::Model>({.nodes = 101, .listeners = 40}));
  EXPECT_EQ(run_on_seeded_ranks(model, {Engine::timewarp, 2, 1}, 3).counters[detail::Rare::publication_crossed], 303U);
}

TEST(SeededRanks, TheConservativeEngineUsesLookahead) {
  const Subject model = ending_at(12, subject<convoy::Model>({.talk = true}));
  EXPECT_EQ(explore_ranks(model, Engine::conservative, 12).counters.rolled_back, 0U);
  explore_ranks(ending_at(4, subject<storm::Model>({.talk = true})), Engine::conservative, 4);
}

TEST(SeededRanks, EndAtTheFirstFaultOrStop) {
  for (const Engine engine : {Engine::timewarp, Engine::conservative}) {
    const Subject faulty = subject<convoy::Model>({.fault_from = 5, .talk = true});
    EXPECT_NE(run_sequential(faulty).fault, "");
    explore_ranks(faulty, engine, 8);
    explore_ranks(subject<storm::Model>({.fault_from = 3, .talk = true}), engine, 6);
    explore_ranks(subject<storm::Model>({.stop_from = 3, .talk = true}), engine, 6);
  }
}

TEST(SeededRanks, KeepOutputThatRanPastAPause) {
  for (const Engine engine : {Engine::timewarp, Engine::conservative}) {
    explore_ranks(ending_at(6, subject<convoy::Model>({.idling = 300, .talk = true})), engine, 4);
    explore_ranks(subject<convoy::Model>({.fault_from = 3.1, .idling = 300, .talk = true}), engine, 4);
  }
}

TEST(SeededRanks, KeepEveryTieOrder) {
  for (const Ties ties : {Ties::random, Ties::additive, Ties::sender}) {
    SCOPED_TRACE(name(ties));
    for (Subject model : {ending_at(5, subject<storm::Model>({.talk = true})), ending_at(2, subject<rumours::Model>()),
                          subject<storm::Model>({.fault_from = 2, .talk = true})}) {
      model.ties = ties;
      explore_ranks(model, Engine::timewarp, 4);
      explore_ranks(model, Engine::conservative, 1);
    }
  }
}

TEST(SeededRanks, BallotsGrowWithAChainOfZeroDelays) {
  Subject model = subject<runaway::Model>({.vice = runaway::Vice::cycle, .nodes = 4, .steps = 300});
  model.until = 2;
  model.ties = Ties::random;
  // So small a budget also has the lineages collected on the way.
  const Voyage voyage = explore_ranks(model, Engine::timewarp, 2, {.harness = {.speculation_bytes = 64 << 10}});
  EXPECT_GT(voyage.weather.longest_ballot, 2 * 300U);
}

TEST(SeededRanks, MayOutnumberTheEntities) {
  const Subject model = ending_at(5, subject<storm::Model>({.nodes = 2, .talk = true}));
  for (const Engine engine : {Engine::timewarp, Engine::conservative, Engine::automatic})
    expect_same_result(run_on_seeded_ranks(model, {engine, 2, 1}, 7), run_sequential(model));
}

TEST(SeededRanks, InitAndFinishPrintInEntityOrderUpToTheFirstFault) {
  // Room for only a few lines, so that ranks and workers must wait for their turn.
  const detail::Method method{.harness = {.speculation_bytes = 8 << 10}};
  for (const roll_call::Model::Params params : {roll_call::Model::Params{.pupils = 200},
                                                {.pupils = 200, .init_fails_from = 23},
                                                {.pupils = 200, .finish_fails_from = 121}})
    explore_ranks(subject<roll_call::Model>(params), Engine::timewarp, 6, method);
}

TEST(SeededRanks, SendOutputOnlyAsRankZeroTakesIt) {
  const Subject model = ending_at(40, subject<diarists::Model>({.talk = true}));
  const Outcome sequential = run_sequential(model);
  for (const Engine engine : {Engine::timewarp, Engine::conservative}) {
    Weather weather;
    expect_same_result(run_on_seeded_ranks(model, {engine, 1, 1, {.speculation_bytes = 8 << 20}}, 3, &weather),
                       sequential);
    // One parcel of 8 KiB and a line from each other rank, of 4 MB in all.
    EXPECT_LT(8 * weather.most_in_transit, 2 * (10U << 10));
  }
}

TEST(SeededRanks, TheOutputOfAChainTakesLinearRoom) {
  Subject model = ending_at(4, subject<convoy::Model>({.idling = 400, .talk = true}));
  model.ties = Ties::random;
  const auto traced = [&](Simulator& simulator, std::string& lines) {
    simulator.on_event([&](const detail::TracedEvent& event) { event.append_json(lines); });
    simulator.run_until(*model.until);
  };
  std::string expected;
  Simulator alone(*model.model, model.params, {.ties = model.ties}, {.tracing = detail::Tracing::events});
  traced(alone, expected);
  const Weather weather = on_seeded_ranks(2, 1, [&](auto network, unsigned rank) {
    Simulator shared(*model.model, model.params, {.ties = model.ties},
                     {.tracing = detail::Tracing::events, .link = make_link(std::move(network))});
    std::string lines;
    traced(shared, lines);
    EXPECT_TRUE(lines == (rank == 0 ? expected : ""));
  });
  EXPECT_LT(weather.words_sent, 400U * 400 / 2);
}

TEST(Ranks, AgreeWithWorkersOnThreads) {
  const Subject model = ending_at(4, subject<convoy::Model>({.talk = true}));
  for (const Engine engine : {Engine::timewarp, Engine::conservative})
    expect_same_result(run_on_seeded_ranks(model, {engine, 2}, 2), run_sequential(model));
}

}  // namespace
}  // namespace ebb::test
