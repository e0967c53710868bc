#include "verify/trial.hpp"

#include <fmt/core.h>

#include "ebb/errors.hpp"

namespace ebb::detail {
namespace {

Harness harness_for(const Method& method, Scheduler& scheduler) {
  Harness harness = method.harness;
  if (method.schedule) harness.scheduler = &scheduler;
  return harness;
}

}  // namespace

Trial::Trial(const Subject& subject, const Method& method)
    : scheduler_(method.schedule.value_or(0), method.harness.link != nullptr),
      simulator_(*subject.model, subject.params,
                 {.threads = method.threads,
                  .seed = subject.seed,
                  .ties = subject.ties,
                  .tie_seed = subject.tie_seed,
                  .engine = method.engine,
                  .memory_limit = subject.memory_limit,
                  .state_saving = method.state_saving,
                  .rollback = method.rollback},
                 harness_for(method, scheduler_)),
      until_(subject.until.value_or(simulator_.default_until())) {}

void Trial::advance() {
  try {
    if (fault_.empty()) simulator_.run_until(until_);
  } catch (const Fault& fault) {
    fault_ = fault.what();
  }
}

Outcome Trial::finish() {
  advance();
  Report report;
  try {
    if (fault_.empty()) report = simulator_.finish();
  } catch (const Fault& fault) {
    fault_ = fault.what();
  }
  return {fault_, simulator_.output_hash(), report, simulator_.counters(), simulator_.has_lookahead()};
}

std::string disagreement(const Outcome& actual, const Outcome& expected) {
  const auto differs = [](const char* what, const auto& ours, const auto& theirs) {
    return fmt::format("{} is {}, where the sequential run has {}", what, ours, theirs);
  };
  const auto fault_of = [](const Outcome& outcome) {
    return outcome.fault.empty() ? "none" : "'" + outcome.fault + "'";
  };
  const Report& ours = actual.report;
  const Report& theirs = expected.report;
  if (actual.fault != expected.fault) return differs("the fault", fault_of(actual), fault_of(expected));
  if (ours.events_committed != theirs.events_committed)
    return differs("the number of events", ours.events_committed, theirs.events_committed);
  if (ours.end_time != theirs.end_time) return differs("the end time", ours.end_time, theirs.end_time);
  if (ours.stop_reason != theirs.stop_reason)
    return differs("the reason for ending", name(ours.stop_reason), name(theirs.stop_reason));
  if (actual.output_hash != expected.output_hash) return "the lines or rows differ from the sequential run's";
  if (ours.digest != theirs.digest) return differs("the digest", ours.digest, theirs.digest);
  return "";
}

}  // namespace ebb::detail
