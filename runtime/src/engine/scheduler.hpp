#pragma once

#include <functional>
#include <memory>

#include "engine/protocol.hpp"

namespace ebb::detail {

/// Decides when each worker takes a step.
class Scheduler {
 public:
  Scheduler() = default;
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  virtual ~Scheduler() = default;

  /// Steps the workers until all are done, calling `heartbeat` now and then on the caller's thread. If any of that
  /// throws, so does this, once no worker is moving.
  virtual void run(Protocol& protocol, unsigned workers, const std::function<void()>& heartbeat) = 0;
};

/// Gives worker 0 the caller's thread and each other worker its own, kept between runs.
std::unique_ptr<Scheduler> make_thread_scheduler();

/// The processors that this process may use.
unsigned available_processors();

}  // namespace ebb::detail
