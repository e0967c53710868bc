#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "ebb/errors.hpp"

namespace ebb::detail {

inline constexpr unsigned threads_max = 1024;

enum class Step : std::uint8_t {
  waiting,   ///< Nothing can be done until another worker moves.
  listened,  ///< It only took in what other workers had done.
  worked,
  full,  ///< It did as much as it was allowed.
  done,
};

/// What happens to real threads by chance, and to a seeded schedule on purpose. Each lasts only as long as the protocol
/// allows.
struct Delays {
  /// The worker does not see that a GVT round has ended.
  bool gvt = false;
  /// It does not look at its mail.
  bool inbox = false;
  /// What it sends to worker `i` is held back if bit `i % 64` is set.
  std::uint64_t outboxes = 0;
  /// Anti-messages are not held back, and so overtake.
  bool anti_messages_pass = false;
};

/// A check has found that an engine or a reverse handler is wrong.
class Mismatch : public Error {
 public:
  using Error::Error;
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

  // These are only for a scheduler that has all the workers on one thread.
  /// They apply to the worker's steps from now on.
  virtual void delay(unsigned /*worker*/, const Delays& /*delays*/) {}
  /// Throws Mismatch unless the protocol's invariants hold across the workers.
  virtual void audit() {}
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

  /// Ends the threads, until another run needs them.
  virtual void dismiss() noexcept {}

  /// The time that a worker has ever spent in steps that did its own work.
  [[nodiscard]] virtual double busy_seconds(unsigned worker) const = 0;
};

/// Gives worker 0 the caller's thread and each other worker its own, kept between runs.
std::unique_ptr<Scheduler> make_thread_scheduler();

/// The processors that this process may use.
unsigned available_processors();

}  // namespace ebb::detail
