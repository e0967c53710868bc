#include <gmock/gmock.h>

#include "fan_out.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

TEST(TimeWarp, TheWindowBoundsWhatIsSentAsWellAsWhatIsRun) {
  const Outcome outcome = run_seeded(subject<fan_out::Model>(), 2, 1);
  EXPECT_GT(outcome.report.anti_messages, 0U);
  EXPECT_LT(outcome.report.anti_messages, 2 * outcome.report.events_committed);
}

TEST(TimeWarp, TheFirstFaultInEventOrderWinsOnThreads) {
  for (const std::uint32_t nodes : {7U, 2000U}) {
    const Subject model = subject<storm::Model>({.nodes = nodes, .grain = 4, .fault_from = 12, .talk = true});
    expect_same_result(run_on_threads(model, 3), run_sequential(model));
  }
}

TEST(TimeWarp, WorkersMayOutnumberEntities) {
  for (const std::uint32_t nodes : {0U, 1U, 7U}) {
    const Subject model = subject<storm::Model>({.nodes = nodes, .talk = true});
    for (const unsigned threads : {3U, 8U}) expect_same_result(run_on_threads(model, threads), run_sequential(model));
  }
}

}  // namespace
}  // namespace ebb::test
