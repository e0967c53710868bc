#include <gmock/gmock.h>

#include "rumours.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

TEST(Publications, AreTheSameAsASendToEachSubscriber) {
  const Outcome by_hand = run_sequential(subject<rumours::Model>({.by_hand = true}));
  EXPECT_GT(by_hand.report.events_committed, 1000U);
  expect_same_result(run_sequential(subject<rumours::Model>()), by_hand);
}

TEST(Publications, CrossToAnotherWorkerOnce) {
  // Nothing runs after `init`, in which each node publishes to 40 others.
  Subject model = subject<rumours::Model>({.nodes = 101, .listeners = 40});
  model.until = 0;
  for (const unsigned workers : {2U, 3U})
    EXPECT_EQ(run_seeded(model, workers, 1).counters[detail::Rare::publication_crossed], 101 * (workers - 1));
}

}  // namespace
}  // namespace ebb::test
