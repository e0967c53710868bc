#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "ebb/detail/language/random.hpp"
#include "threads/scheduler.hpp"

namespace ebb::test {

/// Drives the real workers on one thread, in bursts chosen by a seed. Workers race far ahead of each other on any
/// machine, and a failure replays.
class SeededScheduler final : public detail::Scheduler {
 public:
  explicit SeededScheduler(std::uint64_t seed) : random_{seed} {}

  void run(detail::Job& job, unsigned workers, const std::function<void()>& /*heartbeat*/) override {
    std::vector<unsigned> active(workers);
    std::iota(active.begin(), active.end(), 0);
    for (std::size_t waits = 0; !active.empty();) {
      const auto chosen = active.begin() + static_cast<std::ptrdiff_t>(random_.next() % active.size());
      const std::size_t events = std::size_t{1} << random_.next() % 8;
      detail::Step step = job.step(*chosen, events);
      while (step != detail::Step::done && step != detail::Step::waiting && random_.next() % 3 != 0) {
        step = job.step(*chosen, events);
        waits = 0;
      }
      if (step == detail::Step::done) active.erase(chosen);
      waits = step == detail::Step::waiting ? waits + 1 : 0;
      if (waits > 100'000) throw std::logic_error("every worker is waiting");
    }
  }

  [[nodiscard]] double busy_seconds(unsigned /*worker*/) const override { return 0; }

 private:
  detail::RandomStream random_;
};

}  // namespace ebb::test
