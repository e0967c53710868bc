#include <algorithm>
#include <deque>
#include <iterator>
#include <map>
#include <numeric>
#include <sstream>

#include <gmock/gmock.h>

#include "bank.ebb.hpp"
#include "forest.ebb.hpp"
#include "rumours.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/schedules.hpp"
#include "ties/lineage.hpp"

namespace ebb::test {
namespace {

using Numbers = std::vector<int>;

Subject tied(Ties ties, Subject model, std::uint64_t tie_seed = 1) {
  model.ties = ties;
  model.tie_seed = tie_seed;
  return model;
}

Subject forest_of(const Numbers& parents, bool dawdles = false) {
  forest::Model::Params params{.parents = {}, .dawdles = dawdles};
  for (const int parent : parents) params.parents.push_back(parent);
  return subject<forest::Model>(std::move(params));
}

Numbers numbers_in(const Outcome& outcome) {
  std::istringstream lines(outcome.printed);
  return {std::istream_iterator<int>(lines), {}};
}

Numbers random_forest(std::size_t size, std::uint64_t seed) {
  detail::RandomStream random{seed};
  Numbers parents(size, -1);
  for (std::size_t i = 1; i < size; ++i) {
    if (random.next() % 16 != 0) parents[i] = static_cast<int>(i - 1 - random.next() % std::min<std::size_t>(i, 5));
  }
  return parents;
}

TEST(Ties, GiveThePapersOrdersForTheValuesOfItsTable) {
  enum : std::uint8_t { a, b, a1, b1, a2 };
  detail::Method method;
  method.harness.tie_value = [](std::uint32_t sender, std::uint64_t count) {
    return sender == a ? (count == 1 ? 0.1 : 0.40) : sender == b ? (count == 1 ? 0.15 : 0.30) : 0.20;
  };
  const Subject model = forest_of({-1, -1, a, b, a1});
  for (const unsigned workers : {0U, 2U, 5U}) {
    if (workers != 0) method = {Engine::timewarp, workers, workers, method.harness};
    EXPECT_THAT(numbers_in(run(tied(Ties::additive, model), method)), testing::ElementsAre(a, b, b1, a1, a2));
    EXPECT_THAT(numbers_in(run(tied(Ties::random, model), method)), testing::ElementsAre(a, a1, a2, b, b1));
  }
}

/// Few and exact, so that sequences and sums are often equal and the default key must settle them.
double coarse_value(std::uint32_t sender, std::uint64_t count) {
  return static_cast<double>(detail::RandomStream::mix(sender * std::uint64_t{1000} + count) % 4) / 4;
}

/// Sorts the events of a forest by the definition of the order.
Numbers by_definition(const Numbers& parents, Ties ties) {
  std::vector<std::vector<double>> keys(parents.size());
  std::vector<double> steps(parents.size());
  std::vector<std::uint64_t> counts(parents.size());
  std::vector<std::vector<double>> values(parents.size());
  for (std::size_t i = 0; i < parents.size(); ++i) {
    const std::size_t sender = parents[i] < 0 ? i : static_cast<std::size_t>(parents[i]);
    if (sender != i) {
      values[i] = values[sender];
      steps[i] = steps[sender] + 1;
    }
    values[i].push_back(coarse_value(static_cast<std::uint32_t>(sender), ++counts[sender]));
    if (ties == Ties::random) keys[i] = values[i];
    if (ties == Ties::additive) keys[i] = {std::accumulate(values[i].begin(), values[i].end(), 0.0), steps[i]};
    if (ties == Ties::sender) keys[i] = {steps[i], static_cast<double>(sender), static_cast<double>(counts[sender])};
  }
  Numbers order(parents.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return std::pair(keys[static_cast<std::size_t>(i)], i); });
  return order;
}

class TieOrders : public testing::TestWithParam<Ties> {};

TEST_P(TieOrders, FollowTheirDefinitions) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Numbers parents = random_forest(600, seed);
    detail::Method method = seed % 2 == 0 ? detail::Method{} : detail::Method{Engine::timewarp, 1 + seed, seed};
    method.harness.tie_value = coarse_value;
    EXPECT_EQ(numbers_in(run(tied(GetParam(), forest_of(parents)), method)), by_definition(parents, GetParam()));
  }
}

TEST_P(TieOrders, SurviveRollbacksOfEveryKind) {
  // So little memory also has the stamps collected again and again.
  const detail::Harness cramped{.speculation_bytes = 64 << 10};
  const Subject model = tied(GetParam(), ending_at(12, subject<storm::Model>({.talk = true})));
  detail::Counters counters = explore(model, 60);
  counters.merge(explore(model, 20, {.harness = cramped, .state_saving = StateSaving::checkpoint}));
  counters.merge(explore(tied(GetParam(), ending_at(5, subject<rumours::Model>())), 20, {.harness = cramped}));
  counters.merge(explore(tied(GetParam(), forest_of(random_forest(2000, 1), true)), 4, {.harness = cramped}));
  EXPECT_GT(counters.cascaded_rollbacks, 0U);
  EXPECT_GT(counters.events_replayed, 0U);
  EXPECT_GT(counters[detail::Rare::timer_rolled_back], 0U);
  EXPECT_GT(counters[detail::Rare::publication_rolled_back], 0U);
  EXPECT_GT(counters[detail::Rare::anti_message_overtook], 0U);
}

TEST_P(TieOrders, DecideWhichFaultIsFirstAndWhereAStopFalls) {
  const Subject faulty =
      tied(GetParam(), subject<storm::Model>({.nodes = 30, .grain = 4, .fault_from = 12, .talk = true}));
  EXPECT_THAT(run_sequential(faulty).fault, testing::HasSubstr("late at"));
  explore(faulty, 20);
  explore(tied(GetParam(), subject<storm::Model>({.stop_from = 6, .talk = true})), 20);
}

TEST_P(TieOrders, PlaceInjectedEventsAlikeOnAnyThreadsAndSlices) {
  const auto digest = [](unsigned threads, int slices) {
    Simulation<storm::Model> simulation({}, {.threads = threads, .ties = GetParam()});
    for (std::uint32_t i = 0; i < 20; ++i) simulation.inject(Ref<storm::Node>{i % 7}, 1, storm::Ball{i, 0});
    for (int slice = 1; slice <= slices; ++slice) simulation.run_until(8.0 * slice / slices);
    return simulation.finish().digest;
  };
  EXPECT_EQ(digest(3, 16), digest(1, 1));
}

// A copy of its sequence for each event would take 40 GB.
TEST_P(TieOrders, SlowChainOfAHundredThousandFitsInLittleMemory) {
  // Each link also sends a leaf, so half of the leaves wait until the chain has ended.
  Numbers parents(200'000);
  for (std::size_t i = 0; i < parents.size(); ++i) parents[i] = std::max(static_cast<int>(i - i % 2) - 2, -1);
  Subject model = tied(GetParam(), forest_of(parents));
  model.memory_limit = 128 << 20;
  const Outcome sequential = run_sequential(model);
  EXPECT_EQ(sequential.report.events_committed, parents.size());
  EXPECT_EQ(detail::disagreement(run_on_threads(model, 2), sequential), "");
}

INSTANTIATE_TEST_SUITE_P(, TieOrders, testing::Values(Ties::random, Ties::additive, Ties::sender),
                         [](const auto& one) { return std::string(name(one.param)); });

TEST(Ties, KeepTheirDigestsInEveryRelease) {
  const auto digest = [](Ties ties, const Subject& model) {
    return run_sequential(tied(ties, model, 5)).report.digest;
  };
  const Subject sends = ending_at(30, subject<storm::Model>());
  EXPECT_EQ(digest(Ties::random, sends), "e528a2e1c7db64d3");
  EXPECT_EQ(digest(Ties::additive, sends), "b3b8387c549cbf2d");
  EXPECT_EQ(digest(Ties::sender, sends), "195fde84472a09c8");
  EXPECT_EQ(digest(Ties::random, subject<rumours::Model>()), "a0d13f0d5c069aca");
}

TEST(Ties, LeaveTheModelsOwnDrawsAlone) {
  const Subject untied = ending_at(200, subject<bank::Model>());
  EXPECT_EQ(run_sequential(tied(Ties::random, untied, 9)).report.digest, run_sequential(untied).report.digest);
}

TEST(Ties, AreUniformOverTheOrdersOfAFourWayTie) {
  for (const auto& [ties, parents] : {std::pair{Ties::random, Numbers{-1, -1, -1, -1}},
                                      {Ties::additive, {-1, -1, -1, -1}},
                                      {Ties::random, {-1, 0, 0, 0, 0}}}) {
    constexpr unsigned expected = 50;
    const Subject model = forest_of(parents);
    std::map<Numbers, double> counts;
    for (unsigned seed = 0; seed < 24 * expected; ++seed) ++counts[numbers_in(run_sequential(tied(ties, model, seed)))];
    double chi_squared = 0;
    for (const auto& [order, count] : counts) chi_squared += (count - expected) * (count - expected) / expected;
    EXPECT_EQ(counts.size(), 24U);
    EXPECT_LT(chi_squared, 49.7);  // Chance passes this once in a thousand, with 23 degrees of freedom.
  }
}

TEST(Ties, PutADeepDescendantFirstHalfTheTimeOnlyIfRandom) {
  constexpr int trials = 1000;
  const auto share = [](Ties ties, const Numbers& parents) {
    const Subject model = forest_of(parents);
    double firsts = 0;
    for (unsigned seed = 0; seed < trials; ++seed)
      firsts += numbers_in(run_sequential(tied(ties, model, seed))).back() == 0 ? 1 : 0;
    return firsts / trials;
  };
  EXPECT_NEAR(share(Ties::random, {-1, -1, 1, 2, 3, 4, 5, 6, 7, 8}), 0.5, 0.05);
  // Three uniform values add up to less than a fourth once in 4! times.
  EXPECT_NEAR(share(Ties::additive, {-1, -1, 1, 2}), 1.0 / 24, 0.02);
}

TEST(Ties, NoneRunsAWaveAsItArrived) {
  // Later nodes are sent to first, in a wave of each size.
  for (const int roots : {3, 40, 3000}) {
    Numbers parents(static_cast<std::size_t>(roots), -1);
    Numbers expected(parents.size());
    std::iota(expected.begin(), expected.end(), 0);
    for (int i = 0; i < roots; ++i) {
      parents.push_back(roots - 1 - i);
      expected.push_back(2 * roots - 1 - i);
    }
    const Subject model = tied(Ties::none, forest_of(parents));
    const Outcome outcome = run_sequential(model);
    EXPECT_EQ(numbers_in(outcome), expected);
    EXPECT_FALSE(outcome.report.is_reproducible());

    Numbers on_workers = numbers_in(run_seeded(model, 3, 1));
    EXPECT_TRUE(std::ranges::is_partitioned(on_workers, [&](int i) { return i < roots; }));
    std::ranges::sort(on_workers);
    std::ranges::sort(expected);
    EXPECT_EQ(on_workers, expected);
  }
}

TEST(Ties, NonePassesTheAuditsThroughRollbacks) {
  std::uint64_t rolled_back = 0;
  for (unsigned schedule = 0; schedule < 4; ++schedule) {
    const Outcome outcome = run_seeded(
        tied(Ties::none, subject<storm::Model>({.nodes = 1500, .grain = 2, .stop_from = 8})), 2 + schedule, schedule);
    EXPECT_EQ(outcome.report.end_time, 8);
    rolled_back += outcome.report.events_rolled_back;
  }
  EXPECT_GT(rolled_back, 0U);
}

TEST(Lineage, ComparesAsItsSequenceDoes) {
  detail::RandomStream random{1};
  std::deque<detail::Lineage> nodes;
  std::vector<std::pair<const detail::Lineage*, std::vector<std::uint64_t>>> all{{nullptr, {}}};
  while (all.size() < 3000) {
    auto [parent, values] = all[all.size() - 1 - random.next() % std::min<std::size_t>(all.size(), 6)];
    values.push_back(random.next() % 8 == 0 ? 1 : 0);
    all.emplace_back(&nodes.emplace_back(parent, values.back()), values);
  }
  for (int i = 0; i < 20'000; ++i) {
    const std::size_t one = random.next() % all.size();
    const auto& [a, b] = std::tie(all[one], all[(one + random.next() % (i % 2 == 0 ? 9 : 3000)) % all.size()]);
    ASSERT_TRUE(detail::Lineage::compare(a.first, b.first) == (a.second <=> b.second));
  }
}

}  // namespace
}  // namespace ebb::test
