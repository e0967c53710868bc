#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "program/order/follower.hpp"

namespace ebb::detail {

/// What the orderings need to know of a whole run before they can be followed through it.
class Traffic {
 public:
  struct Channel {
    auto operator<=>(const Channel&) const = default;

    std::uint32_t from;
    std::uint32_t to;
  };

  explicit Traffic(std::uint32_t entities) : events_by_entity(entities) {}

  void see(const Occurrence& event);
  /// Call it after the last event.
  void close();

  [[nodiscard]] std::uint64_t active_entities() const;
  /// The time between one entity's events, on average over those that have any, to two digits. It is positive.
  [[nodiscard]] double typical_gap() const;

  std::vector<std::uint64_t> events_by_entity;
  std::uint64_t events = 0;
  /// Between two different entities.
  double least_delay = std::numeric_limits<double>::infinity();
  /// Sorted and distinct, once closed.
  std::vector<Channel> channels;

 private:
  struct Sender {
    double time;
    std::uint32_t entity;
  };

  std::vector<Sender> senders_;
  std::size_t distinct_ = 0;
  double last_time_ = 0;
};

}  // namespace ebb::detail
