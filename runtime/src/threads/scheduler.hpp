#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

namespace ebb::detail {

enum class Step : std::uint8_t {
  waiting,   ///< Nothing can be done until another worker moves.
  listened,  ///< It only took in what other workers had done.
  worked,
  full,  ///< It did as much as it was allowed.
  done,
};

/// Work that several workers do in steps. It starts no thread: a Scheduler calls `step`, for each worker from one
/// thread at a time, and for worker 0 always from the caller's, which is where output is delivered.
class Job {
 public:
  Job() = default;
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job() = default;

  virtual Step step(unsigned worker, std::size_t events_max) = 0;
};

/// Decides when each worker takes a step.
class Scheduler {
 public:
  Scheduler() = default;
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  virtual ~Scheduler() = default;

  /// Steps the workers until all are done. `heartbeat`, if set, is called on the caller's thread a few times in each
  /// millisecond. If any of that throws, so does this, once no worker is moving.
  virtual void run(Job& job, unsigned workers, const std::function<void()>& heartbeat) = 0;

  /// The time that a worker has ever spent in steps that did its own work.
  [[nodiscard]] virtual double busy_seconds(unsigned worker) const = 0;
};

/// Gives worker 0 the caller's thread and each other worker its own, kept between runs.
std::unique_ptr<Scheduler> make_thread_scheduler();

/// The processors that this process may use.
unsigned available_processors();

}  // namespace ebb::detail
