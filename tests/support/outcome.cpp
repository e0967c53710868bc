#include "support/outcome.hpp"

#include <gtest/gtest.h>

#include "support/seeded_scheduler.hpp"

namespace ebb::test {
namespace {

Outcome run(const Subject& subject, const Options& options, detail::Scheduler* scheduler) {
  Outcome outcome;
  detail::Simulator simulator(*subject.model, subject.params, options, scheduler);
  simulator.on_print([&](std::string_view line) { outcome.printed.append(line) += '\n'; });
  try {
    simulator.run_until(simulator.default_until());
    outcome.report = simulator.finish();
  } catch (const Fault& fault) {
    outcome.fault = fault.what();
  }
  return outcome;
}

}  // namespace

Outcome run_sequential(const Subject& subject) { return run(subject, {.engine = Engine::sequential}, nullptr); }

Outcome run_on_threads(const Subject& subject, unsigned threads) {
  return run(subject, {.threads = threads, .engine = Engine::timewarp}, nullptr);
}

Outcome run_seeded(const Subject& subject, unsigned workers, std::uint64_t schedule) {
  SeededScheduler scheduler(schedule);
  return run(subject, {.threads = workers, .engine = Engine::timewarp}, &scheduler);
}

void expect_same_result(const Outcome& actual, const Outcome& expected) {
  EXPECT_EQ(actual.fault, expected.fault);
  EXPECT_EQ(actual.printed, expected.printed);
  EXPECT_EQ(actual.report.digest, expected.report.digest);
  EXPECT_EQ(actual.report.events_committed, expected.report.events_committed);
  EXPECT_EQ(actual.report.end_time, expected.report.end_time);
  EXPECT_EQ(actual.report.stop_reason, expected.report.stop_reason);
}

}  // namespace ebb::test
