#include "results/output_merger.hpp"

#include <algorithm>
#include <functional>
#include <optional>

#include "engine/world.hpp"

namespace ebb::detail {

OutputMerger::OutputMerger(World& world, Output& output, std::uint64_t tie_mask)
    : lanes_(world.worker_count),
      output_(output),
      tie_mask_(tie_mask),
      waiting_bytes_max_(world.harness.speculation_bytes / 16) {
  constexpr std::size_t parcels_per_budget = 1024;
  if (world.link != nullptr)
    funnel_.emplace(*world.link, output, world.memory, world.harness.speculation_bytes / parcels_per_budget);
}

void OutputMerger::give(unsigned worker, EffectTape& committed, const Position& bound) {
  Lane& lane = lanes_[worker];
  const std::scoped_lock lock(lane.mutex);
  lane.effects.append(committed.begin(), committed.end());
  lane.bound = bound;
  committed.clear();
}

bool OutputMerger::is_backed_up(unsigned worker) {
  Lane& lane = lanes_[worker];
  const std::scoped_lock lock(lane.mutex);
  return lane.is_ahead || lane.effects.size() > waiting_bytes_max_ || (funnel_ && funnel_->is_backed_up());
}

bool OutputMerger::deliver() {
  const Position bound = release();
  return funnel_ && funnel_->pump(bound);
}

void OutputMerger::end() {
  const Position bound = release();
  if (funnel_) funnel_->end(bound);
}

Position OutputMerger::release() {
  std::size_t offset = held_.size();
  Position bound = never;
  for (Lane& lane : lanes_) {
    const std::scoped_lock lock(lane.mutex);
    held_.append(lane.effects.begin(), lane.effects.end());
    lane.effects.clear();
    bound = earlier(bound, lane.bound);
  }
  for (std::optional<Position> stamped_place; offset != held_.size();) {
    const Effect& effect = effect_at(held_.begin() + offset);
    const std::size_t start = std::exchange(offset, static_cast<std::size_t>(effect.end() - held_.begin()));
    if (effect.kind() == EffectKind::stamp) {
      stamped_place = effect.position();
      delivered_bytes_ += offset - start;
      continue;
    }
    waiting_.push_back({stamped_place.value_or(make_key(effect.time_bits, effect.tie & tie_mask_)), start});
    std::push_heap(waiting_.begin(), waiting_.end(), std::greater{});
  }
  while (!waiting_.empty() && waiting_.front().place < bound) {
    const std::byte* start = held_.begin() + waiting_.front().offset;
    std::pop_heap(waiting_.begin(), waiting_.end(), std::greater{});
    const Position place = waiting_.back().place;
    waiting_.pop_back();
    delivered_bytes_ += static_cast<std::size_t>(effect_at(start).end() - start);
    funnel_ ? funnel_->add(place, effect_at(start)) : output_.deliver(effect_at(start));
  }
  if (delivered_bytes_ > held_.size() / 2) compact();
  const bool is_crowded = held_.size() - delivered_bytes_ > waiting_bytes_max_;
  if (std::exchange(is_any_ahead_, is_crowded) || is_crowded) {
    for (Lane& lane : lanes_) {
      const std::scoped_lock lock(lane.mutex);
      lane.is_ahead = is_crowded && lane.bound > bound;
    }
  }
  return bound;
}

void OutputMerger::compact() {
  std::sort(waiting_.begin(), waiting_.end(), [](const Waiting& a, const Waiting& b) { return a.offset < b.offset; });
  std::size_t size = 0;
  for (Waiting& waiting : waiting_) {
    const std::byte* start = held_.begin() + std::exchange(waiting.offset, size);
    const auto length = static_cast<std::size_t>(effect_at(start).end() - start);
    std::memmove(held_.begin() + size, start, length);
    size += length;
  }
  held_.truncate(size);
  delivered_bytes_ = 0;
  std::make_heap(waiting_.begin(), waiting_.end(), std::greater{});
}

}  // namespace ebb::detail
