#pragma once

#include <bit>
#include <cstddef>

#include "engine/protocol.hpp"

namespace ebb::detail {

/// A protocol for one worker, whose every event is certain.
class Solo : public Protocol {
 public:
  explicit Solo(const Crew& crew) : crew_(crew) {}

  void begin(const Position& limit) override {
    limit_ = limit;
    interrupted_ = false;
  }

  Step step(unsigned /*worker*/, std::size_t events_max) final {
    interrupted_ = can_halt() && crew_.world.halt.load(std::memory_order_relaxed);
    if (interrupted_) return Step::done;
    const bool is_full = run(events_max);
    crew_.output.deliver_all(crew_.workers.front()->output);
    return is_full ? Step::full : Step::done;
  }

  void end() final {}

  [[nodiscard]] Progress progress() const final {
    const Counters& counters = crew_.workers.front()->counters;
    return {std::bit_cast<double>(counters.last_time_bits), counters.committed, counters.rolled_back};
  }

  [[nodiscard]] bool interrupted() const final { return interrupted_; }

 protected:
  /// Runs up to so many events before the limit, and returns whether there may be more.
  virtual bool run(std::size_t events_max) = 0;
  [[nodiscard]] virtual bool can_halt() const { return true; }

  Crew crew_;
  Position limit_;

 private:
  bool interrupted_ = false;
};

}  // namespace ebb::detail
