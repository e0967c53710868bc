#include "ebb/detail/events/pending_set.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "events/packed_sort.hpp"
#include "events/sort.hpp"

namespace ebb::detail {
namespace {

constexpr std::size_t headroom_min = 16;
constexpr std::size_t large_wave_min = 256;
constexpr std::size_t samples = 32;

/// How many of some evenly spaced events pass the test.
template <class Item, class Test>
std::size_t sampled(const Tape<Item>& events, Test test) {
  std::size_t passed = 0;
  for (std::size_t i = 0; i < samples; ++i)
    passed += test(events.begin()[(i + 1) * events.size() / samples - 1]) ? 1U : 0U;
  return passed;
}

struct RungShape {
  double buckets_per_time;
  std::size_t buckets;
  std::size_t events_per_bucket;
};

// Fits the buckets to the first quarter of the events after `start`. That is where new events will fall most densely,
// and far-future outliers have no say in it.
template <class Item>
RungShape fit_rung(std::span<const Item> events, double start) {
  std::array<double, samples> gaps{};
  std::size_t found = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const double gap = events[i * events.size() / samples].time() - start;
    if (gap > 0 && std::isfinite(gap)) gaps[found++] = gap;
  }
  const double count = std::max(1.0, static_cast<double>(events.size() * found) / samples);
  const double target = std::clamp(2 * std::sqrt(count), 16.0, 4096.0);
  std::nth_element(gaps.begin(), gaps.begin() + found / 4, gaps.begin() + found);
  const double quarter = found > 0 ? gaps[found / 4] : 1;
  return {std::clamp(std::max(count / 4 / target, 1.0) / quarter, 1e-300, 1e300),
          static_cast<std::size_t>(std::clamp(16 * count / target, 64.0, 8192.0)), static_cast<std::size_t>(target)};
}

}  // namespace

template <std::size_t Words>
PendingSet<Words>::PendingSet(std::uint64_t wave_mask) : order_{wave_mask} {
  rungs_end_ = rungs_.data();
  start_run(headroom_min, 0);
}

template <std::size_t Words>
auto PendingSet<Words>::first_sorted_place() const -> Place {
  return near_.empty() ? cursor_->place() : earlier(cursor_->place(), near_.front().event.place());
}

template <std::size_t Words>
auto PendingSet<Words>::first_place() -> Place {
  while (true) {
    const Place first = earlier(first_sorted_place(), fresh_first_);
    if (first != never || rungs_end_ == rungs_.data()) return first;
    open_next_bucket();
  }
}

template <std::size_t Words>
auto PendingSet<Words>::settle() -> const Item* {
  if (first_place() >= fence_) return nullptr;
  if (fresh_first_ <= first_sorted_place()) {
    if (fresh_first_ >= hold_ && fresh_is_large_wave()) return nullptr;
    absorb_fresh();
  }
  if (!near_.empty() && order_(near_.front().event, *cursor_)) {
    std::pop_heap(near_.begin(), near_.end(), near_order());
    push_front(near_.back().event);
    near_.pop_back();
  }
  guard_ = earlier(earlier(fence_, fresh_first_), near_.empty() ? never : near_.front().event.place());
  return cursor_;
}

template <std::size_t Words>
void PendingSet<Words>::file_staged() {
  const std::size_t count = std::exchange(staged_count_, 0);
  Rung& rung = rungs_[0];
  std::array<Bucket<Item>*, std::tuple_size_v<decltype(staged_)>> buckets;
  for (std::size_t i = 0; i < count; ++i) buckets[i] = &rung.buckets[rung.bucket_at(rung.position(staged_[i]))];
  for (std::size_t i = 0; i < count; ++i) buckets[i]->push(staged_[i], chunks_);
}

// Called only when the bottom is empty.
template <std::size_t Words>
void PendingSet<Words>::open_next_bucket() {
  file_staged();
  Rung& rung = rungs_end_[-1];
  const auto last = static_cast<std::size_t>(rung.last);
  auto next = static_cast<std::size_t>(rung.first_unopened);
  while (next < last && rung.buckets[next].empty()) ++next;
  if (order_.by_arrival) rung.buckets[next].reverse();
  rung.buckets[next].move_to(fresh_, chunks_);
  rung.first_unopened = static_cast<double>(next + 1);
  sort_max_ = next == last ? plain_sort_max : rung.sort_max;
  if (next == last) --rungs_end_;
  for (const Item& event : fresh_) fresh_first_ = earlier(fresh_first_, event.place());
  guard_ = 0;
}

template <std::size_t Words>
bool PendingSet<Words>::fresh_is_large_wave() const {
  if (fresh_.size() < large_wave_min) return false;
  const std::size_t matches =
      sampled(fresh_, [&](const Item& e) { return order_.wave(e.place()) == order_.wave(fresh_first_); });
  return matches > 1 && matches * fresh_.size() >= large_wave_min * samples;
}

template <std::size_t Words>
void PendingSet<Words>::absorb_fresh() {
  // Starting afresh costs as much as the whole bottom, so it waits until enough events have come to pay for that.
  const std::size_t newcomers = fresh_.size() + near_.size();
  if (newcomers <= 8 || newcomers < static_cast<std::size_t>(end_ - cursor_) / 4) {
    for (const Item& event : fresh_) insert_sorted(event);
  } else {
    unsort_bottom();
    most_sorted_ = std::max(most_sorted_, fresh_.size());
    if (fresh_first_ < unsorted_before_ && fresh_is_large_wave()) return take_first_wave();
    if (fresh_.size() > sort_max_ && rungs_end_ != rungs_.data() + rungs_.size()) spread_fresh();
    sort_fresh();
  }
  fresh_.clear();
  fresh_first_ = never;
  sort_max_ = plain_sort_max;
}

template <std::size_t Words>
void PendingSet<Words>::insert_sorted(const Item& event) {
  constexpr std::ptrdiff_t shift_max = 32;
  const bool must_queue = order_.by_arrival && !near_.empty() && !order_(event, near_.front().event);
  if (must_queue || (end_ - cursor_ > shift_max && !order_(event, cursor_[shift_max]))) {
    near_.push_back({event, ++arrivals_});
    std::push_heap(near_.begin(), near_.end(), near_order());
    return;
  }
  push_front(event);
  Item* hole = cursor_;
  for (; !order_(event, hole[1]); ++hole) *hole = hole[1];
  *hole = event;
}

template <std::size_t Words>
void PendingSet<Words>::push_front(const Item& event) {
  if (cursor_ == run_.data<Item>()) [[unlikely]] {
    const std::span<const Item> run(cursor_, end_);
    const Pages old = std::move(run_);
    start_run(headroom_min + run.size(), run.size());
    std::copy(run.begin(), run.end(), cursor_);
  }
  *--cursor_ = event;
}

template <std::size_t Words>
void PendingSet<Words>::unsort_bottom() {
  const std::size_t newest = fresh_.size();
  fresh_.append(std::exchange(cursor_, end_), end_);
  if (order_.by_arrival) std::ranges::sort(near_, {}, &Near::arrival);
  for (const Near& near : near_) fresh_.push(near.event);
  near_.clear();
  if (order_.by_arrival) std::rotate(fresh_.begin(), fresh_.begin() + newest, fresh_.end());
}

// Moves all but the events of the first instant to a new rung.
template <std::size_t Words>
void PendingSet<Words>::spread_fresh() {
  const std::uint64_t first_time = time_bits_of(fresh_first_);
  // A few stray events among a large wave may as well be sorted with it.
  if (fresh_.size() > 64 * samples && sampled(fresh_, [&](const Item& e) { return e.words[0] != first_time; }) == 0)
    return;
  Item* kept = std::find_if(fresh_.begin(), fresh_.end(), [&](const Item& e) { return e.words[0] != first_time; });
  if (kept == fresh_.end()) return;

  Rung& rung = *rungs_end_++;
  rung.start = time_of(fresh_first_);
  const RungShape shape = fit_rung<Item>({fresh_.begin(), fresh_.end()}, rung.start);
  rung.buckets_per_time = shape.buckets_per_time;
  rung.first_unopened = std::numeric_limits<double>::min();
  rung.last = static_cast<double>(shape.buckets);
  rung.sort_max = 8 * shape.events_per_bucket;
  if (rung.buckets.size() <= shape.buckets) rung.buckets.resize(shape.buckets + 1);

  for (const Item* event = kept; event != fresh_.end(); ++event) {
    if (!rung.offer(*event, chunks_)) *kept++ = *event;
  }
  fresh_.truncate(static_cast<std::size_t>(kept - fresh_.begin()));
}

template <std::size_t Words>
void PendingSet<Words>::sort_fresh() {
  start_run(headroom_min, fresh_.size());
  if constexpr (!Item::is_stamped) {
    if (!order_.by_arrival && sort_packed<Words>({fresh_.begin(), fresh_.end()}, cursor_, sort_counts_)) return;
  }
  EventSorter<Words>(order_, sort_counts_).sort(fresh_.begin(), cursor_, fresh_.size());
}

// It becomes the run as it is, and the rest stays fresh.
template <std::size_t Words>
void PendingSet<Words>::take_first_wave() {
  const Key wave = order_.wave(std::exchange(fresh_first_, never));
  start_run(headroom_min, fresh_.size());
  Item* taken = cursor_;
  Item* kept = fresh_.begin();
  for (const Item& event : fresh_) {
    if (order_.wave(event.place()) == wave) [[likely]] {
      *taken++ = event;
    } else {
      fresh_first_ = earlier(fresh_first_, event.place());
      *kept++ = event;
    }
  }
  *taken = *end_;
  end_ = taken;
  fresh_.truncate(static_cast<std::size_t>(kept - fresh_.begin()));
}

template <std::size_t Words>
void PendingSet<Words>::start_run(std::size_t headroom, std::size_t count) {
  const std::size_t bytes = (headroom + count + 1) * sizeof(Item);
  if (run_.size() < bytes) run_ = Pages(2 * bytes);
  cursor_ = run_.data<Item>() + headroom;
  end_ = cursor_ + count;
  *end_ = Item{{time_bits_of(never)}};
}

#define EBB_INSTANTIATE(words) template class PendingSet<words>;
EBB_FOR_EACH_WIDTH(EBB_INSTANTIATE)
#undef EBB_INSTANTIATE

}  // namespace ebb::detail
