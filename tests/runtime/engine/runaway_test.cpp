#include <gmock/gmock.h>

#include "runaway.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

void expect_runaway_fault(const runaway::Model::Params& params, const std::string& message) {
  const Subject model = subject<runaway::Model>(params);
  const Outcome sequential = run_sequential(model);
  EXPECT_THAT(sequential.fault, testing::StartsWith(message));
  expect_same_result(run_on_threads(model, 2), sequential);
}

TEST(SlowRunaways, ACycleOfZeroDelaysNamesItsSend) {
  expect_runaway_fault({.vice = runaway::Vice::cycle, .nodes = 1},
                       "runaway.ebb:50:32: fault: time has stood still for 1000000 steps:");
}

TEST(SlowRunaways, AWideCycleIsFoundAfterFewSteps) {
  expect_runaway_fault({.vice = runaway::Vice::cycle, .nodes = 200'000},
                       "runaway.ebb:50:32: fault: time has stood still for 512 steps and over 50000000 events");
}

TEST(SlowRunaways, AnEndlessLoopNamesItsLine) {
  expect_runaway_fault({.vice = runaway::Vice::endless_loop},
                       "runaway.ebb:37:30: fault: one handler has run 250000000 loop");
  expect_runaway_fault({.vice = runaway::Vice::endless_output, .nodes = 1},
                       "runaway.ebb:38:45: fault: one handler has written 10000000 lines and rows");
  expect_runaway_fault({.vice = runaway::Vice::flood, .nodes = 1},
                       "runaway.ebb:42:36: fault: one handler has sent 50000000 events");
}

TEST(Runaways, EndlessRecursionNamesItsFunction) {
  expect_runaway_fault({.vice = runaway::Vice::recursion},
                       "runaway.ebb:57:6: fault: recursion is over 10000 calls deep");
}

TEST(SlowRunaways, AValueCannotOutgrowTheStack) {
  expect_runaway_fault({.vice = runaway::Vice::nesting},
                       "runaway.ebb:46:45: fault: a value is nested over 2000 containers deep");
}

}  // namespace
}  // namespace ebb::test
