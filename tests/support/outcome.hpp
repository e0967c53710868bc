#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "ebb/simulation.hpp"
#include "verify/trial.hpp"

namespace ebb::test {

using detail::Subject;

template <class Model>
Subject subject(typename Model::Params params = {}) {
  return {&Model::info(), std::make_shared<const typename Model::Params>(std::move(params))};
}

/// A sequential run, as a host would make it.
template <class Model>
Report report_of(typename Model::Params params, double until, std::uint64_t seed = 1) {
  Simulation<Model> simulation(std::move(params), {.seed = seed, .engine = Engine::sequential});
  simulation.run_until(until);
  return simulation.finish();
}

struct Outcome : detail::Outcome {
  std::string printed;
};

Outcome run(const Subject& subject, const detail::Method& method);
Outcome run_sequential(const Subject& subject);
Outcome run_on_threads(const Subject& subject, unsigned threads);
/// Time Warp under the SeededScheduler.
Outcome run_seeded(const Subject& subject, unsigned workers, std::uint64_t schedule);

/// Fails the current test unless the two agree in all that must not depend on the engine.
void expect_same_result(const Outcome& actual, const Outcome& expected);

}  // namespace ebb::test
