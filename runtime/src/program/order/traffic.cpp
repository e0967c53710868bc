#include "program/order/traffic.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "ebb/detail/program/params.hpp"

namespace ebb::detail {

void Traffic::see(const Occurrence& event) {
  ++events;
  ++events_by_entity[event.entity];
  last_time_ = event.time;
  senders_.resize(std::max(senders_.size(), event.slot + 1));
  senders_[event.slot] = {event.time, event.entity};
  if (!event.sender_slot || senders_[*event.sender_slot].entity == event.entity) return;
  const Sender& sender = senders_[*event.sender_slot];
  least_delay = std::min(least_delay, event.time - sender.time);
  channels.push_back({sender.entity, event.entity});
  if (channels.size() > 2 * distinct_ + 4096) close();
}

void Traffic::close() {
  std::sort(channels.begin(), channels.end());
  channels.erase(std::unique(channels.begin(), channels.end()), channels.end());
  distinct_ = channels.size();
}

std::uint64_t Traffic::active_entities() const {
  return events_by_entity.size() - static_cast<std::uint64_t>(std::ranges::count(events_by_entity, 0));
}

double Traffic::typical_gap() const {
  const double gap = last_time_ / static_cast<double>(events) * static_cast<double>(active_entities());
  return std::isnormal(gap) && gap < 1e300 ? parse_double(fmt::format("{:.2g}", gap)) : 1;
}

}  // namespace ebb::detail
