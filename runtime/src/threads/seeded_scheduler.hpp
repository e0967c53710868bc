#pragma once

#include <cstdint>

#include "ebb/detail/language/random.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {

/// Drives the real workers on one thread. The seed decides whose turn it is and for how long, who stalls, and which
/// messages are late. So workers race far ahead of each other on any machine, and a failure replays.
///
/// It audits the job after every step, and throws Mismatch if that fails or if every worker waits for another.
class SeededScheduler final : public Scheduler {
 public:
  /// Workers that have other ranks to wait for get longer.
  explicit SeededScheduler(std::uint64_t seed, bool has_other_ranks = false)
      : random_{seed}, waits_max_(has_other_ranks ? 1'000'000 : 10'000) {}

  void run(Job& job, unsigned workers, const std::function<void()>& heartbeat) override;
  [[nodiscard]] double busy_seconds(unsigned /*worker*/) const override { return 0; }

 private:
  bool one_in(std::uint64_t chances) { return random_.next() % chances == 0; }
  /// Returns `waiting` only if no step did anything.
  Step take_turn(Job& job, unsigned worker);

  RandomStream random_;
  /// For each worker.
  std::uint64_t waits_max_;
};

}  // namespace ebb::detail
