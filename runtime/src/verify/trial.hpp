#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "ebb/detail/simulator.hpp"
#include "ebb/detail/worker/counters.hpp"
#include "threads/seeded_scheduler.hpp"

namespace ebb::detail {

/// All that decides a result.
struct Subject {
  const ModelInfo* model;
  std::shared_ptr<const void> params;
  std::uint64_t seed = 1;
  std::optional<double> until = {};
  std::uint64_t memory_limit = 0;
  Ties ties = Ties::payload;
  std::uint64_t tie_seed = 1;
};

/// One way to run it.
struct Method {
  Engine engine = Engine::sequential;
  unsigned threads = 0;
  /// If set, the seed of a SeededScheduler that stands in for the threads.
  std::optional<std::uint64_t> schedule = {};
  Harness harness = {};
  StateSaving state_saving = StateSaving::reverse;
  Rollback rollback = Rollback::precise;
};

/// All that a run shows. The report is empty after a fault.
struct Outcome {
  std::string fault;
  std::uint64_t output_hash = 0;
  Report report;
  Counters counters;
  /// Whether the null-message engine would take the model.
  bool has_lookahead = false;
};

/// A subject, ready to run by a method.
class Trial {
 public:
  Trial(const Subject& subject, const Method& method);

  /// For callbacks.
  Simulator& simulator() { return simulator_; }
  [[nodiscard]] double until() const { return until_; }
  /// Runs until the end, a fault or a cancellation. After a fault it does nothing.
  void advance();
  Outcome finish();

 private:
  SeededScheduler scheduler_;
  Simulator simulator_;
  double until_;
  std::string fault_;
};

/// What differs between two outcomes that must not, or nothing.
std::string disagreement(const Outcome& actual, const Outcome& expected);

}  // namespace ebb::detail
