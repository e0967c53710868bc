#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <utility>

#include "threads/scheduler.hpp"

namespace ebb::detail {

/// Numbered pieces of work that are independent, each done by whichever worker is free.
class Chores final : public Job {
 public:
  Chores(std::size_t count, std::function<void(std::size_t)> work) : count_(count), work_(std::move(work)) {}

  Step step(unsigned /*worker*/, std::size_t /*events_max*/) override {
    const std::size_t number = next_.fetch_add(1, std::memory_order_relaxed);
    if (number >= count_) return Step::done;
    work_(number);
    return Step::full;
  }

 private:
  std::size_t count_;
  std::function<void(std::size_t)> work_;
  std::atomic<std::size_t> next_ = 0;
};

}  // namespace ebb::detail
