// The events that have not run, as a ladder of unsorted buckets above a short sorted run.
//
// A rung splits a stretch of time into equal buckets, with one more for everything later. Each rung below the first
// refines what the rung above has already opened. What falls through every rung is in the *bottom*:
//
//   run     sorted; the next event is always taken from its front
//   fresh   unsorted; a bucket just opened, and whatever has been sent into the bottom since
//   near    a heap, for the few fresh events that belong far inside a long run
//
// Invariant: every event in the bottom is earlier than every event in an unopened bucket, and equal times are never
// split between the two. Fresh events are not sorted until the earliest of them is due, so the zero-delay sends of one
// wave pile up and are sorted together. A rung is fitted to the events that it receives, and that is all the tuning.
//
// For `--ties none` it can leave each wave in the order of arrival. Fences must then lie between waves.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "ebb/detail/events/bucket.hpp"
#include "ebb/detail/events/event.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {

/// The event order, or only the order of waves.
struct EventOrder {
  template <std::size_t Words>
  [[nodiscard]] bool operator()(const Event<Words>& a, const Event<Words>& b) const {
    if (by_arrival) [[unlikely]]
      return a.words[0] != b.words[0] ? a.words[0] < b.words[0] : wave(a.place()) < wave(b.place());
    return a < b;
  }

  [[nodiscard]] Key wave(Key key) const { return key & make_key(~std::uint64_t{0}, wave_mask); }
  [[nodiscard]] Key wave(const Position& position) const { return wave(position.key); }

  std::uint64_t wave_mask;
  bool by_arrival = false;
};

template <std::size_t Words>
class PendingSet {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;

  /// The mask has the bits that a wave has in common, in the word of a place that follows the time.
  explicit PendingSet(std::uint64_t wave_mask);
  PendingSet(const PendingSet&) = delete;
  PendingSet& operator=(const PendingSet&) = delete;
  ~PendingSet() = default;

  [[gnu::always_inline]] void push(const Item& event) {
    if (rungs_end_ != rungs_.data()) {
      if (rungs_[0].position(event) >= rungs_[0].first_unopened) [[likely]] {
        staged_[staged_count_] = event;
        if (++staged_count_ == staged_.size()) [[unlikely]]
          file_staged();
        return;
      }
      for (Rung* rung = rungs_.data() + 1; rung != rungs_end_; ++rung) {
        if (rung->offer(event, chunks_)) return;
      }
    }
    fresh_.push(event);
    fresh_first_ = earlier(fresh_first_, event.place());
    guard_ = earlier(guard_, event.place());
  }

  /// `front` hides events from `fence` on. It also hides a large wave from `hold` on, leaving it unsorted, so that a
  /// worker can wait for the rest of the wave to arrive.
  void set_fence(Place fence, Place hold = never) {
    fence_ = fence;
    hold_ = hold;
    unsorted_before_ = 0;
    guard_ = 0;
  }
  void lower_fence(Place fence) { set_fence(earlier(fence_, fence), hold_); }

  /// For all waves. Call it only when nothing is sorted, as after `filter`.
  void keep_arrival_order(bool keeps) { order_.by_arrival = keeps; }
  /// For large waves that must be complete, until the fence is set again.
  void leave_unsorted_before(Place end) { unsorted_before_ = end; }

  /// The first event, or null.
  const Item* front() { return cursor_->place() < guard_ ? cursor_ : settle(); }
  /// Removes the event that `front` returned.
  void pop() { ++cursor_; }
  /// Valid until the next `front`.
  [[nodiscard]] const Item& last_popped() const { return cursor_[-1]; }
  /// An event that will probably run soon, or else the one just popped.
  [[nodiscard]] const Item& upcoming(std::ptrdiff_t distance) const {
    return end_ - cursor_ > distance ? cursor_[distance] : last_popped();
  }

  /// The first event's place whatever the fence, or `never`. It sorts nothing.
  Place first_place();

  [[nodiscard]] std::size_t fresh_count() const { return fresh_.size(); }
  /// What the events take, without their boxes.
  [[nodiscard]] std::size_t bytes() const {
    return chunks_.bytes_in_use() +
           (fresh_.size() + near_.size() + static_cast<std::size_t>(end_ - cursor_)) * sizeof(Item);
  }
  /// The new memory that it would take to gather and sort them all, if they were of one instant.
  [[nodiscard]] std::size_t bytes_to_sort() const {
    return 2 * (bytes() - std::min(bytes(), most_sorted_ * sizeof(Item)));
  }

  /// Shows `visit` every event, in no order. It allocates nothing.
  template <class Visit>
  void for_each(Visit visit) const {
    const auto visit_all = [&](std::span<const Item> events) {
      for (const Item& event : events) visit(event);
    };
    visit_all({cursor_, end_});
    for (const Near& near : near_) visit(near.event);
    visit_all({fresh_.begin(), fresh_.end()});
    visit_all({staged_.data(), staged_count_});
    for (const Rung& rung : std::span<const Rung>(rungs_.data(), rungs_end_)) {
      for (const Bucket<Item>& bucket : rung.buckets) bucket.for_each_chunk(visit_all);
    }
  }

  /// Shows `keep` every event, in no order, and removes those that it declines. It must not touch this set. Returns the
  /// number kept. The set never frees a box.
  template <class Keep>
  std::size_t filter(Keep keep) {
    file_staged();
    unsort_bottom();
    guard_ = 0;
    Item* kept = fresh_.begin();
    fresh_first_ = never;
    for (const Item& event : fresh_) {
      if (!keep(event)) continue;
      fresh_first_ = earlier(fresh_first_, event.place());
      *kept++ = event;
    }
    fresh_.truncate(static_cast<std::size_t>(kept - fresh_.begin()));
    std::size_t count = fresh_.size();
    for (Rung& rung : std::span(rungs_.data(), rungs_end_)) {
      for (Bucket<Item>& bucket : rung.buckets) {
        if (order_.by_arrival) bucket.reverse();
        count += bucket.filter(keep, chunks_);
      }
    }
    return count;
  }

 private:
  struct Rung {
    double start = 0;
    double buckets_per_time = 0;
    double first_unopened = 0;
    double last = 0;  // The bucket for everything later.
    std::vector<Bucket<Item>> buckets;
    std::size_t sort_max = 0;  // A bucket with more events than this gets a rung of its own.

    [[nodiscard]] double position(const Item& event) const { return (event.time() - start) * buckets_per_time; }
    [[nodiscard]] std::uint32_t bucket_at(double place) const {
      return static_cast<std::uint32_t>(place < last ? place : last);
    }

    [[gnu::always_inline]] bool offer(const Item& event, ChunkPool& chunks) {
      const double place = position(event);
      if (place < first_unopened) return false;
      buckets[bucket_at(place)].push(event, chunks);
      return true;
    }
  };

  struct Near {
    Item event;
    std::uint64_t arrival;
  };

  /// Keeps the first on top of a heap.
  [[nodiscard]] auto near_order() const {
    return [order = order_](const Near& a, const Near& b) {
      return order(b.event, a.event) || (order.by_arrival && !order(a.event, b.event) && b.arrival < a.arrival);
    };
  }

  const Item* settle();
  [[nodiscard]] Place first_sorted_place() const;
  void file_staged();
  void open_next_bucket();
  [[nodiscard]] bool fresh_is_large_wave() const;
  void absorb_fresh();
  void insert_sorted(const Item& event);
  void push_front(const Item& event);
  void unsort_bottom();
  void spread_fresh();
  void sort_fresh();
  void take_first_wave();
  void start_run(std::size_t headroom, std::size_t count);

  Item* cursor_ = nullptr;
  Item* end_ = nullptr;  // Points to a sentinel after every event.
  Place guard_ = 0;      // Below this, the front of the run is the first event and is not fenced.
  Place fresh_first_ = never;
  Tape<Item> fresh_;
  Rung* rungs_end_;
  std::array<Rung, 12> rungs_;
  ChunkPool chunks_;
  // Events for the first rung wait here to be filed together. A new event's time comes at the end of a long
  // calculation, and a store to an address that depends on it would hold up the next event.
  std::size_t staged_count_ = 0;
  std::array<Item, 128> staged_{};

  Place fence_ = never;
  Place hold_ = never;
  Place unsorted_before_ = 0;
  EventOrder order_;
  static constexpr std::size_t plain_sort_max = 48;
  std::size_t sort_max_ = plain_sort_max;
  std::size_t most_sorted_ = 0;
  std::vector<Near> near_;
  std::uint64_t arrivals_ = 0;
  Pages run_;
  Tape<std::uint32_t> sort_counts_;
};

}  // namespace ebb::detail
