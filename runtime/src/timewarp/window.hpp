#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "ebb/detail/worker/worker.hpp"

namespace ebb::detail {

/// Bounds optimism: how many uncommitted events a worker may hold. It shrinks while much work is undone, and grows
/// while little is.
class Window {
 public:
  [[nodiscard]] std::size_t events() const { return events_; }

  void adapt(const Counters& counters) {
    const std::uint64_t undone = waste(counters) - waste_;
    const std::uint64_t ran = counters.committed - committed_ + undone;
    if (ran < std::max<std::size_t>(2 * events_, 256)) return;
    if (16 * undone > ran) {
      events_ = std::max(events_min, events_ - events_ / 4);
    } else if (48 * undone < ran) {
      events_ = std::min(events_max, events_ + events_ / 4);
    }
    committed_ = counters.committed;
    waste_ = waste(counters);
  }

 private:
  static std::uint64_t waste(const Counters& counters) {
    return (counters.rolled_back + counters.anti_messages) / 2 + counters.recovery_in_events;
  }

  static constexpr std::size_t events_min = 8;
  // A longer log would not stay in the cache.
  static constexpr std::size_t events_max = 4096;

  std::size_t events_ = 256;
  std::uint64_t committed_ = 0;
  std::uint64_t waste_ = 0;
};

}  // namespace ebb::detail
