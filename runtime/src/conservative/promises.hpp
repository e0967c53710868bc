#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <limits>
#include <vector>

namespace ebb::detail {

/// The null messages of Chandy, Misra and Bryant. Each says that its sender will send nothing more that is before some
/// time. A later one makes an earlier one pointless, so each pair of workers has room for just the last.
class Promises {
 public:
  explicit Promises(unsigned workers) : workers_(workers), slots_(std::size_t{workers} * workers) {}

  /// Between runs, the host may inject events that no promise allowed for.
  void forget() {
    for (Slot& slot : slots_) slot.time.store(0, std::memory_order_relaxed);
  }

  /// The sender must have posted all that it has sent to that worker. Returns whether this was news.
  bool make(unsigned from, unsigned to, double time) {
    std::atomic<double>& slot = slots_[to * workers_ + from].time;
    if (!(time > slot.load(std::memory_order_relaxed))) return false;
    slot.store(time, std::memory_order_release);  // Whoever reads it must then find those events in its mailbox.
    return true;
  }

  [[nodiscard]] double least_to(unsigned to) const {
    double least = std::numeric_limits<double>::infinity();
    for (unsigned from = 0; from < workers_; ++from) {
      if (from != to) least = std::min(least, slots_[to * workers_ + from].time.load(std::memory_order_acquire));
    }
    return least;
  }

 private:
  struct alignas(64) Slot {
    std::atomic<double> time = 0;
  };

  std::size_t workers_;
  std::vector<Slot> slots_;
};

}  // namespace ebb::detail
