#include <gmock/gmock.h>

#include "mirage.ebb.hpp"
#include "rumours.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/schedules.hpp"

namespace ebb::test {
namespace {

using detail::Counters;
using detail::Rare;

TEST(Checkpoints, GiveTheSequentialResultSilently) {
  for (const Subject& model :
       {ending_at(20, subject<storm::Model>({.talk = true})), ending_at(8, subject<rumours::Model>())}) {
    Counters counters = explore(model, 100, {.state_saving = StateSaving::checkpoint});
    EXPECT_GT(counters.events_replayed, counters.checkpoints / 10);
    EXPECT_GT(counters.cascaded_rollbacks, 0U);
    EXPECT_GT(counters[Rare::timer_rolled_back], 0U);
  }
}

TEST(Checkpoints, UndoAnEventThatWasCutShort) {
  for (const mirage::Panic panic : {mirage::Panic::halt, mirage::Panic::fault})
    EXPECT_GT(explore(subject<mirage::Model>({.panic = panic}), 30, {.state_saving = StateSaving::checkpoint}).deferred,
              0U);
  explore(subject<storm::Model>({.stop_from = 10, .talk = true}), 30, {.state_saving = StateSaving::checkpoint});
  explore(subject<storm::Model>({.grain = 4, .fault_from = 12, .talk = true}), 30,
          {.state_saving = StateSaving::checkpoint});
}

TEST(Checkpoints, CountAgainstTheBudget) {
  const detail::Method tight{.harness = {.speculation_bytes = 300}, .state_saving = StateSaving::checkpoint};
  EXPECT_GT(explore(ending_at(20, subject<storm::Model>({.talk = true})), 30, tight)[Rare::budget_full], 0U);
}

TEST(Checkpoints, AreCollected) {
  const auto most_saved = [](double until) {
    return run(ending_at(until, subject<rumours::Model>()),
               {Engine::timewarp, 2, 1, {.speculation_bytes = 20'000}, StateSaving::checkpoint})
        .report.saved_bytes_max;
  };
  EXPECT_LT(most_saved(200), 2 * most_saved(20));
}

TEST(Checkpoints, ComeAndGoInARun) {
  Counters counters = explore(subject<storm::Model>({.talk = true}), 20, {.state_saving = StateSaving::automatic});
  EXPECT_GT(counters[Rare::way_changed], 50U);
  EXPECT_GT(counters.events_replayed, 0U);
}

}  // namespace
}  // namespace ebb::test
