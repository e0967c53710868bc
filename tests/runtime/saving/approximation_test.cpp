// Approximate rollback under seeded schedules, in which every rollback is also audited for an exact core.
#include <gmock/gmock.h>

#include "attic.ebb.hpp"
#include "ebb/detail/model/info.hpp"
#include "support/schedules.hpp"
#include "verify/verify.hpp"

namespace ebb::test {
namespace {

using detail::Counters;
using detail::Method;
using detail::Rare;

class Approximation : public testing::TestWithParam<StateSaving> {
 protected:
  static Method seeded(unsigned schedule, Rollback rollback = Rollback::approximate) {
    return {Engine::timewarp, 2 + schedule % 4, schedule, {}, GetParam(), rollback};
  }

  /// The serialised rows of one output.
  template <class Row>
  static std::vector<std::vector<std::byte>> rows_of(const attic::Model::Params& params, const Method& method,
                                                     Report* report = nullptr) {
    std::vector<std::vector<std::byte>> rows;
    detail::Trial trial(subject<attic::Model>(params), method);
    trial.simulator().on_row(detail::Schema<Row>::table, [&](double /*time*/, const std::byte* row) {
      rows.emplace_back(row, row + detail::serialised_size<Row>());
    });
    const detail::Outcome outcome = trial.finish();
    EXPECT_EQ(outcome.fault, "");
    if (report != nullptr) *report = outcome.report;
    return rows;
  }
};

TEST_P(Approximation, HasThePreciseDigestIfRestoreIsExact) {
  Counters counters = explore(subject<attic::Model>(), 60, seeded(0));
  EXPECT_GT(counters.approximate_rollbacks, 100U);
  EXPECT_GT(counters.cascaded_rollbacks, 0U);
  EXPECT_GT(counters[Rare::timer_rolled_back], 0U);
  EXPECT_EQ(counters[Rare::coasted_on_rebuilt_state] > 0, GetParam() != StateSaving::reverse);
}

TEST_P(Approximation, MixesWithPreciseRollbackByPhaseOrByPolicy) {
  Counters phases = explore(subject<attic::Model>({.careful = {5, 15}}), 60, seeded(0));
  Counters policy = explore(subject<attic::Model>(), 60, seeded(0, Rollback::automatic));
  for (Counters* counters : {&phases, &policy}) {
    EXPECT_GT(counters->approximate_rollbacks, 0U);
    EXPECT_EQ((*counters)[Rare::noncore_copy_restored] > 0, GetParam() != StateSaving::checkpoint);
  }
}

TEST_P(Approximation, KeepsTheCoreExactAndSaysThatTheRestIsNot) {
  const attic::Model::Params params{.exact = false};
  unsigned changed = 0;
  for (unsigned schedule = 0; schedule < 10; ++schedule) {
    Report report;
    EXPECT_EQ(rows_of<attic::cores>(params, seeded(schedule), &report), rows_of<attic::cores>(params, {}));
    if (rows_of<attic::notes>(params, seeded(schedule)) == rows_of<attic::notes>(params, {})) continue;
    ++changed;
    EXPECT_FALSE(report.is_reproducible());
    EXPECT_GT(report.time_approximate, 0);
    EXPECT_DOUBLE_EQ(report.time_approximate + report.time_precise, 25);
  }
  EXPECT_GT(changed, 5U);
}

TEST_P(Approximation, NeverHappensUnaskedOrWhereItIsForbidden) {
  const Counters unasked = explore(subject<attic::Model>({.exact = false}), 10, seeded(0, Rollback::precise));
  EXPECT_GT(unasked.rolled_back, 0U);
  EXPECT_EQ(unasked.approximate_rollbacks, 0U);
  // Only the desks are inexact, and they forbid it from the start.
  EXPECT_GT(explore(subject<attic::Model>({.exact = false, .careful = {0, 99}}), 20, seeded(0)).rolled_back, 0U);
}

TEST_P(Approximation, HidesAFaultInRestoreOnAWrongPathButNotOnTheTrueOne) {
  EXPECT_GT(
      explore(subject<attic::Model>({.flaw = attic::Flaw::on_wrong_paths}), 60, seeded(0))[Rare::recovery_faulted], 0U);
  EXPECT_THAT(run(subject<attic::Model>({.flaw = attic::Flaw::always}), seeded(1)).fault,
              testing::MatchesRegex("attic.ebb:.* cannot rebuild\n  in Desk.*, in restore or an event replayed.*"));
}

TEST_P(Approximation, AgreesOnThreadsAndAcrossPauses) {
  const attic::Model::Params params{.nodes = 40};
  Simulation<attic::Model> simulation(
      params,
      {.threads = 3, .engine = Engine::timewarp, .state_saving = GetParam(), .rollback = Rollback::approximate});
  for (int time = 1; time <= 25; ++time) {
    simulation.run_until(time);
    const CoreState<attic::Desk>& core = simulation.state<attic::Desk>(3);
    const NonCoreState<attic::Desk>& rest = simulation.state<attic::Desk>(3);
    ASSERT_EQ(rest.scribbles.size(), core.seeds.size());
  }
  EXPECT_EQ(simulation.finish().digest, run_sequential(subject<attic::Model>(params)).report.digest);
}

INSTANTIATE_TEST_SUITE_P(, Approximation,
                         testing::Values(StateSaving::reverse, StateSaving::checkpoint, StateSaving::automatic),
                         [](const auto& one) { return std::string(name(one.param)); });

TEST(RestoreCheck, TellsExactFromInexactFromBroken) {
  EXPECT_EQ(detail::first_inexact_restore(subject<attic::Model>()), "");
  EXPECT_THAT(
      detail::first_inexact_restore(subject<attic::Model>({.exact = false})),
      testing::MatchesRegex("in Desk.* at time .*, state scribbles\\[0\\] was [0-9]*0 and is rebuilt as [0-9]+"));
  EXPECT_EQ(detail::first_inexact_restore(subject<attic::Model>({.exact = false, .careful = {0, 99}})), "");
  EXPECT_THAT([] { detail::first_inexact_restore(subject<attic::Model>({.flaw = attic::Flaw::always})); },
              testing::ThrowsMessage<detail::Mismatch>(testing::HasSubstr("cannot rebuild")));
}

TEST(RestoreCheck, LooksAtTheStateThatTheLastEventLeaves) {
  const attic::Model::Params params{.exact = false};
  Simulation<attic::Model> simulation(params);
  bool has_scribbled = false;
  simulation.on_output<attic::notes>([&](double /*time*/, const attic::notes& /*row*/) { has_scribbled = true; });
  while (!has_scribbled) simulation.run_until(std::nextafter(simulation.next_event_time().value_or(0), 99));
  EXPECT_NE(detail::first_inexact_restore(ending_at(simulation.time(), subject<attic::Model>(params))), "");
}

TEST(CoreAudit, NoticesCoastingThatTheCompilerShouldHaveRefused) {
  const Subject honest = subject<attic::Model>({.flaw = attic::Flaw::miscounts});
  std::vector<detail::EntityInfo> entities(honest.model->entities.begin(), honest.model->entities.end());
  EXPECT_FALSE(entities[0].can_coast);
  EXPECT_TRUE(entities[1].can_coast);
  entities[0].can_coast = true;
  detail::ModelInfo model = *honest.model;
  model.entities = entities;
  const Method method{Engine::timewarp, 3, 1, {}, StateSaving::checkpoint, Rollback::approximate};
  EXPECT_THAT(detail::verify_inexact({&model, honest.params}, method, {}).difference,
              testing::HasSubstr("has changed its core state"));
}

}  // namespace
}  // namespace ebb::test
