#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "program/order/orderings.hpp"
#include "program/order/traffic.hpp"

namespace ebb::detail {

/// The Hasse diagram of a small run: an arrow from each event to those that follow it with none between.
class Diagram {
 public:
  static constexpr std::size_t events_max = 1000;

  /// Throws UsageError once there are too many.
  void see(const World& world, const Occurrence& event);

  /// In Graphviz's language.
  [[nodiscard]] std::string draw(std::string_view model, Ordering ordering, const Traffic& traffic, Spans spans) const;

 private:
  struct Node {
    double time;
    std::uint32_t entity;
    std::optional<std::size_t> sender;
    std::string label;
  };

  /// By one rule of the ordering, for an `x` that ran before `y`.
  [[nodiscard]] bool precedes(std::size_t x, std::size_t y, Ordering ordering, const Traffic& traffic,
                              Spans spans) const;

  std::vector<Node> nodes_;
  std::vector<std::size_t> by_slot_;
};

}  // namespace ebb::detail
