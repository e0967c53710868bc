#pragma once

#include <bit>

#include "engine/protocol.hpp"

namespace ebb::detail {

/// A run on one worker that examines each event, and cannot be halted.
class CheckProtocol : public Protocol {
 public:
  explicit CheckProtocol(const Crew& crew) : crew_(crew) {}

  void begin(Key limit) override { limit_ = limit; }
  void end() final {}

  [[nodiscard]] Progress progress() const final {
    const Counters& counters = crew_.workers.front()->counters;
    return {std::bit_cast<double>(counters.last_time_bits), counters.committed, 0};
  }
  [[nodiscard]] bool interrupted() const final { return false; }

 protected:
  Crew crew_;
  Key limit_ = 0;
};

}  // namespace ebb::detail
