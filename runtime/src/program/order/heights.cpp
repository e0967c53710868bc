#include "program/order/heights.hpp"

#include <algorithm>
#include <numeric>

namespace ebb::detail {
namespace {

/// As pairs of the end that looks after a channel and the other end.
std::vector<Traffic::Channel> channels_kept(const Traffic& traffic, bool by_sender) {
  std::vector<Traffic::Channel> pairs;
  for (const auto [from, to] : traffic.channels) {
    if ((traffic.events_by_entity[from] < traffic.events_by_entity[to]) == by_sender)
      pairs.push_back({by_sender ? from : to, by_sender ? to : from});
  }
  return pairs;
}

}  // namespace

std::uint64_t Heights::Horizon::at(double now) {
  for (; !waiting_.empty() && waiting_.front().first + span_ < now; waiting_.pop_front())
    passed_ = waiting_.front().second;
  return passed_;
}

void Heights::Horizon::add(double time, std::uint64_t level) {
  if (std::isfinite(span_) && level > (waiting_.empty() ? passed_ : waiting_.back().second))
    waiting_.emplace_back(time, level);
}

Heights::Neighbours::Neighbours(std::size_t entities, const std::vector<Traffic::Channel>& pairs)
    : starts(entities + 1), all(pairs.size()) {
  for (const Traffic::Channel& pair : pairs) ++starts[pair.from];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const Traffic::Channel& pair : pairs) all[--starts[pair.from]] = pair.to;
}

Heights::Promises::Promises(const Traffic& traffic, double lookahead)
    : lookahead_(lookahead),
      told_(traffic.events_by_entity.size(), channels_kept(traffic, true)),
      asked_(traffic.events_by_entity.size(), channels_kept(traffic, false)),
      passed_(traffic.events_by_entity.size()),
      heard_(passed_.size()) {}

std::uint64_t Heights::Promises::at(double now, std::uint32_t entity) {
  for (; !waiting_.empty() && waiting_.front().time + lookahead_ < now; waiting_.pop_front()) {
    const Waiting& event = waiting_.front();
    passed_[event.entity] = event.level;
    for (const std::uint32_t other : told_.of(event.entity)) heard_[other] = std::max(heard_[other], event.level);
  }
  std::uint64_t level = heard_[entity];
  for (const std::uint32_t other : asked_.of(entity)) level = std::max(level, passed_[other]);
  return level;
}

void Heights::Promises::add(double time, std::uint32_t entity, std::uint64_t level) {
  if (std::isfinite(lookahead_)) waiting_.push_back({time, entity, level});
}

Heights::Heights(const Traffic& traffic, Spans spans)
    : spans_(spans),
      interval_(spans.window),
      lag_(spans.lookahead),
      promises_(traffic, spans.lookahead),
      by_entity_(traffic.events_by_entity.size()) {}

void Heights::see(const Occurrence& event) {
  const double window_number = spans_.window_number(event.time);
  if (std::exchange(window_number_, window_number) != window_number) earlier_windows_ = of(Ordering::bounded_lag);
  const Levels floors{0,
                      interval_.at(event.time),
                      promises_.at(event.time, event.entity),
                      std::max(lag_.at(event.time), earlier_windows_),
                      instant_.at(event.time),
                      of(Ordering::total)};
  Levels& levels = by_entity_[event.entity];
  for (std::size_t i = 0; i < levels.size(); ++i) {
    levels[i] = 1 + std::max({levels[i], floors[i], event.sender_slot ? by_slot_[*event.sender_slot][i] : 0});
    heights_[i] = std::max(heights_[i], levels[i]);
  }
  by_slot_.resize(std::max(by_slot_.size(), event.slot + 1));
  by_slot_[event.slot] = levels;

  const auto level = [&](Ordering ordering) { return levels[static_cast<std::size_t>(ordering)]; };
  interval_.add(event.time, level(Ordering::time_interval));
  promises_.add(event.time, event.entity, level(Ordering::null_message));
  lag_.add(event.time, level(Ordering::bounded_lag));
  instant_.add(event.time, level(Ordering::timestamp));
}

}  // namespace ebb::detail
