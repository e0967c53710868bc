// The examples that are benchmarks in the literature, against its figures and against what they must conserve.
#include <gtest/gtest.h>

#include "dying_cells.ebb.hpp"
#include "event_ties.ebb.hpp"
#include "event_ties_stress.ebb.hpp"
#include "phold.ebb.hpp"
#include "phold_memory.ebb.hpp"
#include "support/outcome.hpp"
#include "support/sample.hpp"

namespace ebb::test {
namespace {

TEST(Examples, PholdRunsOneEventForEachEntityAndUnitOfTime) {
  EXPECT_NEAR(static_cast<double>(report_of<phold::Model>({.entities = 1000}, 100).events_committed), 100'000, 1500);
}

TEST(Examples, PholdMemoryLosesNoWord) {
  const Report report = report_of<phold_memory::Model>({.nodes = 500, .giving = 0.5}, 200);
  EXPECT_NEAR(static_cast<double>(report.stat("pings").total), 100'000, 1500);
  EXPECT_GT(report.events_committed, 140'000U);
  EXPECT_NEAR(static_cast<double>(report.stat("first_words").total), 500 * 16 * 32.5, 7000);
  EXPECT_EQ(report.stat("final_words").total, report.stat("first_words").total);
}

TEST(Examples, EventTiesCommitsThePublishedCount) {
  EXPECT_EQ(report_of<event_ties::Model>({.nodes = 65536}, 300).events_committed, 39'190'528U);
}

TEST(Examples, EventTiesStressRunsAWholeTreeForEachNodeAndRound) {
  EXPECT_EQ(report_of<event_ties_stress::Model>({}, 20).events_committed, 19U * 64 * (1 + 3 + 9 + 27));
  EXPECT_EQ(report_of<event_ties_stress::Model>({.nodes = 7, .height = 6, .children = 2}, 5).events_committed,
            4U * 7 * 63);
}

TEST(Examples, TheLastCellDiesAtThePublishedTime) {
  Sample end;
  for (std::uint64_t seed = 1; seed <= 400; ++seed) {
    const Report report = report_of<dying_cells::Model>({}, 1000, seed);
    ASSERT_EQ(report.stat("death").count, 2500U);
    end.add(report.stat("death").max);
  }
  EXPECT_LT(end.standard_error(), 0.1);
  EXPECT_NEAR(end.mean(), 17.5, 3 * end.standard_error());
}

}  // namespace
}  // namespace ebb::test
