#pragma once

#include <memory>
#include <span>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/worker/worker.hpp"
#include "ebb/report.hpp"
#include "engine/world.hpp"
#include "results/output.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {

/// How workers agree on what may run.
class Protocol : public Job {
 public:
  /// Prepares to run the events before `limit`.
  virtual void begin(const Position& limit) = 0;
  /// Called when every worker is done, and after `init`. It leaves no output undelivered and no event in transit.
  virtual void end() = 0;

  /// As worker 0 knows it.
  [[nodiscard]] virtual Progress progress() const = 0;
  /// Whether the last run ended early because it was asked to halt.
  [[nodiscard]] virtual bool interrupted() const = 0;
};

/// What a protocol works on.
struct Crew {
  World& world;
  std::span<const std::unique_ptr<WorkerBase>> workers;
  Output& output;
};

std::unique_ptr<Protocol> make_sequential(const Crew& crew);
std::unique_ptr<Protocol> make_timewarp(const Crew& crew);

}  // namespace ebb::detail
