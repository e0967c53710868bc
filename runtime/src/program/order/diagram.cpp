#include "program/order/diagram.hpp"

#include <algorithm>
#include <bitset>

#include <fmt/format.h>

#include "program/figures.hpp"

namespace ebb::detail {

void Diagram::see(const World& world, const Occurrence& event) {
  if (nodes_.size() == events_max) {
    throw UsageError(fmt::format("--dot draws at most {} events, and this run has more {}", grouped(events_max),
                                 event.time > nodes_.front().time
                                     ? fmt::format("by time {0}: try --until {0}", event.time)
                                     : "in its first instant: try fewer entities"));
  }
  nodes_.push_back({event.time, event.entity,
                    event.sender_slot ? std::optional(by_slot_[*event.sender_slot]) : std::nullopt,
                    fmt::format("{}\n{} at {}", world.entity_name(event.entity),
                                world.model.handlers[event.handler].name, figure(event.time))});
  by_slot_.resize(std::max(by_slot_.size(), event.slot + 1));
  by_slot_[event.slot] = nodes_.size() - 1;
}

bool Diagram::precedes(std::size_t x, std::size_t y, Ordering ordering, const Traffic& traffic, Spans spans) const {
  const Node& first = nodes_[x];
  const Node& second = nodes_[y];
  if (first.entity == second.entity || second.sender == x) return true;
  const bool is_out_of_reach = first.time + spans.lookahead < second.time;
  switch (ordering) {
    case Ordering::partial: return false;
    case Ordering::time_interval: return first.time + spans.window < second.time;
    case Ordering::null_message:
      return is_out_of_reach && std::binary_search(traffic.channels.begin(), traffic.channels.end(),
                                                   Traffic::Channel{first.entity, second.entity});
    case Ordering::bounded_lag:
      return is_out_of_reach || spans.window_number(first.time) < spans.window_number(second.time);
    case Ordering::timestamp: return first.time < second.time;
    case Ordering::total: break;
  }
  return true;
}

std::string Diagram::draw(std::string_view model, Ordering ordering, const Traffic& traffic, Spans spans) const {
  std::string text = fmt::format("digraph {} {{\n  label={};\n  rankdir=LR;\n  node [shape=box, style=rounded];\n",
                                 json(model), json(fmt::format("{}: {} order", model, name(ordering))));
  for (std::size_t y = 0; y < nodes_.size(); ++y) text += fmt::format("  e{} [label={}];\n", y, json(nodes_[y].label));
  std::vector<std::bitset<events_max>> before(nodes_.size());
  for (std::size_t y = 0; y < nodes_.size(); ++y) {
    // Going backwards, whatever is not yet known to come before has nothing between.
    for (std::size_t x = y; x-- > 0;) {
      if (before[y][x] || !precedes(x, y, ordering, traffic, spans)) continue;
      before[y] |= before[x];
      before[y].set(x);
      const bool is_own = nodes_[x].entity == nodes_[y].entity;
      text += fmt::format("  e{} -> e{}{};\n", x, y,
                          nodes_[y].sender == x ? ""
                          : is_own              ? " [style=dashed]"
                                                : " [style=dotted]");
    }
  }
  return text + "}\n";
}

}  // namespace ebb::detail
