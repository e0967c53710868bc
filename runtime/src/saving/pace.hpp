#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {

/// How often the ways of saving state are measured and chosen.
struct Pace {
  /// Under a seeded scheduler, where the point is to change often.
  static constexpr Pace seeded() {
    return {.is_seeded = true,
            .review_events = 16,
            .epoch_events = 3,
            .epochs_per_probe = 2,
            .idle_events = 32,
            .events_per_sample = 2,
            .patience = 0,
            .journal_bytes_min = 0};
  }

  /// Times are then made up, so no trial waits for them to promise a gain.
  bool is_seeded = false;
  /// Of one entity type, between its reviews.
  std::uint32_t review_events = 256;
  /// Of one entity, between its choices of precise or approximate.
  std::uint32_t epoch_events = 32;
  std::uint32_t epochs_per_probe = 32;
  /// A type that has no review while its worker runs so many is no longer watched.
  std::uint32_t idle_events = 50'000;
  std::uint32_t events_per_sample = 8;
  /// The time between trials, over what one loses.
  double patience = 100;
  /// Events that journal less than this on average cannot gain from checkpoints, whose upkeep costs as much.
  double journal_bytes_min = 128;
};

/// Seconds. Under a seeded scheduler they are made up, so that a run takes the same course every time.
class Stopwatch {
 public:
  explicit Stopwatch(bool is_seeded) : is_seeded_(is_seeded) {}

  double now() {
    if (is_seeded_) return seconds_ += std::ldexp(1e-8, static_cast<int>(random_.next() % 12));
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }

 private:
  bool is_seeded_;
  RandomStream random_{};
  double seconds_ = 0;
};

}  // namespace ebb::detail
