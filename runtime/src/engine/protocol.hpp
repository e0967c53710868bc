#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/worker/worker.hpp"
#include "ebb/report.hpp"
#include "engine/world.hpp"
#include "results/output.hpp"

namespace ebb::detail {

enum class Step : std::uint8_t {
  waiting,  ///< Nothing can be done until another worker moves.
  worked,
  full,  ///< It ran as many events as it was allowed.
  done,
};

/// How workers agree on what may run. It starts no thread: a Scheduler calls `step`, for each worker from one thread
/// at a time, and for worker 0 always from the caller's, which is where output is delivered.
class Protocol {
 public:
  Protocol() = default;
  Protocol(const Protocol&) = delete;
  Protocol& operator=(const Protocol&) = delete;
  virtual ~Protocol() = default;

  /// Prepares to run the events before `limit`.
  virtual void begin(Key limit) = 0;
  virtual Step step(unsigned worker, std::size_t events_max) = 0;
  /// Called when every worker is done, and after `init`. It leaves no output undelivered and no event in transit.
  virtual void end() = 0;

  /// As worker 0 knows it.
  [[nodiscard]] virtual Progress progress() const = 0;
  /// Whether the last run ended early because it was cancelled.
  [[nodiscard]] virtual bool interrupted() const = 0;
};

/// What a protocol works on.
struct Crew {
  World& world;
  std::span<const std::unique_ptr<WorkerBase>> workers;
  Output& output;
  const std::atomic<bool>& cancelled;
};

std::unique_ptr<Protocol> make_sequential(const Crew& crew);
std::unique_ptr<Protocol> make_timewarp(const Crew& crew);

}  // namespace ebb::detail
