#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "ebb/simulation.hpp"

namespace ebb::test {

/// A model with its parameters, whatever its types.
struct Subject {
  const detail::ModelInfo* model;
  std::shared_ptr<const void> params;
};

template <class Model>
Subject subject(typename Model::Params params = {}) {
  return {&Model::info(), std::make_shared<const typename Model::Params>(std::move(params))};
}

/// All that a run shows. The report is empty after a fault.
struct Outcome {
  std::string printed;
  std::string fault;
  Report report;
};

Outcome run_sequential(const Subject& subject);
Outcome run_on_threads(const Subject& subject, unsigned threads);
/// Time Warp under the SeededScheduler.
Outcome run_seeded(const Subject& subject, unsigned workers, std::uint64_t schedule);

/// Fails the current test unless the two agree in all that must not depend on the engine.
void expect_same_result(const Outcome& actual, const Outcome& expected);

}  // namespace ebb::test
