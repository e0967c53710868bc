#pragma once

#include <gtest/gtest.h>

#include "support/outcome.hpp"

namespace ebb::test {

/// Runs the method, by default Time Warp, under so many seeded schedules, and expects the sequential result of
/// each. Adds up what they went through.
inline detail::Counters explore(const Subject& model, unsigned schedules, detail::Method method = {}) {
#ifndef __OPTIMIZE__
  // The sanitizers' build leaves tests unoptimised, and there each schedule takes over ten times as long. Auditing
  // approximate rollbacks takes longer still.
  schedules = std::min(schedules, method.rollback == Rollback::precise ? 30U : 9U);
#endif
  const Outcome sequential = run_sequential(model);
  detail::Counters all;
  if (method.engine == Engine::sequential) method.engine = Engine::timewarp;
  for (unsigned schedule = 0; schedule < schedules && !testing::Test::HasFailure(); ++schedule) {
    SCOPED_TRACE(testing::Message() << "schedule " << schedule);
    method.threads = 2 + schedule % 7;
    method.schedule = schedule;
    const Outcome outcome = run(model, method);
    expect_same_result(outcome, sequential);
    all.merge(outcome.counters);
  }
  return all;
}

inline Subject ending_at(double time, Subject model) {
  model.until = time;
  return model;
}

}  // namespace ebb::test
