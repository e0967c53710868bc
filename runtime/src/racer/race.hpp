// One racer's part in a window: it runs its own events, and also those that they send to the pack's other entities.
//
// It takes them in order, and nothing arrives meanwhile, so its log stays sorted. An event whose entity has run a later
// one is not run, and closes the window at its place. So once every racer has reached the window's end, all that was
// run before the end was run in order, and the rest is a tail of each log.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "racer/pack.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Race {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;
  using Lock = typename Pack<Words>::Lock;

  enum class Progress : std::uint8_t { blocked, going, over };

  Race(Worker<Words>& worker, UndoLog<Words>& log, Pack<Words>& pack, const Lookahead& lookahead)
      : worker_(worker), log_(log), pack_(pack), lookahead_(lookahead), kept_(pack.size) {}
  Race(const Race&) = delete;
  Race& operator=(const Race&) = delete;
  ~Race() {
    for (const Item& event : borrowed_) worker_.release(event);
  }

  /// The outboxes must be empty.
  void open(const Place& limit, std::size_t events) {
    ++window_;
    end_ = limit;
    events_left_ = events;
    first_stride_ = strides_.size();
    first_serial_ = log_.ever_logged();
    std::ranges::fill(kept_, 0);
  }

  void close(const Place& place) {
    if (place >= end_) return;
    end_ = place;
    pack_.close(window_, place);
  }

  [[nodiscard]] const Place& end() const { return end_; }
  [[nodiscard]] Place first_borrowed() const { return borrowed_.empty() ? never : borrowed_.front().place(); }
  [[nodiscard]] Place ran_before() const { return strides_.empty() ? 0 : just_after(strides_.end()[-1].place); }

  /// How many of this window's events are left in the log, if it ran any.
  [[nodiscard]] std::optional<std::size_t> survivors() const {
    if (log_.ever_logged() == first_serial_) return std::nullopt;
    return strides_.size() - std::min(strides_.size(), first_stride_);
  }

  /// Takes the events that it runs off `allowed`. A large wave from `safe` on is left until it is certain.
  Progress advance(const Place& safe, std::size_t& allowed) {
    PendingSet<Words>& pending = worker_.pending;
    pack_.refresh(window_, end_, closings_seen_);
    std::size_t count = std::min(allowed, events_left_);
    const Place fence = worker_.annihilate(end_, 0, count);
    pending.set_fence(fence, safe);
    const Item* own = pending.front();
    const Place stop = own != nullptr ? fence : earlier(fence, pending.first_place());
    const bool borrows = first_borrowed() < stop && (own == nullptr || borrowed_.front() < *own);
    if (own == nullptr && !borrows) return finish_at(stop);
    const Item event = borrows ? borrowed_.front() : *own;
    const bool is_tied_down = borrows && !pack_.can_lend(worker_.handler_of(event).type);
    if (is_tied_down || events_left_ == 0 || worker_.undo_bytes() >= worker_.budget) return finish_at(event.place());
    if (pack_.size == 1) return run_alone(count, allowed);
    const Progress progress = run(event, borrows);
    allowed -= progress == Progress::going ? 1 : 0;
    return progress;
  }

  /// Undoes the last event if it is not before `end`. Another racer may have to undo a later one of that entity first.
  Progress retreat(const Place& end) {
    if (strides_.empty() || strides_.end()[-1].place < end) {
      for (const Item& event : borrowed_) worker_.outboxes[worker_.owner_of(event)].push(event);
      borrowed_.clear();
      log_.end_rollback();
      return Progress::over;
    }
    const Stride stride = strides_.end()[-1];
    const Lock lock(pack_, stride.entity);
    if (pack_.size > 1 && (!lock.is_held() || lock.last().racer != worker_.id + 1 || lock.last().place != stride.place))
      return Progress::blocked;
    const Loan loan(worker_, stride.owner);
    log_.undo_entry(stride.serial);
    lock.set_last(stride.previous);
    strides_.truncate(strides_.size() - 1);
    return Progress::going;
  }

  void forget_before(const Place& bound) {
    strides_.forget_before(
        std::find_if(strides_.begin(), strides_.end(), [&](const Stride& one) { return one.place >= bound; }));
  }

 private:
  /// An entry of the log that has been neither undone nor committed.
  struct Stride {
    Place place;
    typename Pack<Words>::Visit previous;
    std::uint64_t serial;
    std::uint32_t entity;
    unsigned owner;
  };

  /// While it lives, what a borrowed entity queues for itself goes to its owner.
  struct Loan {
    Loan(Worker<Words>& borrower, unsigned owner) : worker(borrower) {
      worker.lender = owner == worker.id ? nullptr : &worker.outboxes[owner];
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() { worker.lender = nullptr; }

    Worker<Words>& worker;
  };

  Progress finish_at(const Place& place) {
    close(place);
    return Progress::over;
  }

  Progress run(const Item& event, bool borrows) {
    const Place place = event.place();
    const std::uint32_t entity = worker_.model.layout.entity(event.tie());
    const Lock lock(pack_, entity);
    if (!lock.is_held()) return Progress::blocked;
    // Between racers, equal places cannot be told apart.
    const auto last = lock.last();
    if (last.racer != 0 && (place < last.place || (place == last.place && last.racer != worker_.id + 1))) {
      ++worker_.counters.stragglers;
      ++worker_.counters[Rare::window_closed_by_straggler];
      return finish_at(place);
    }
    const unsigned owner = borrows ? worker_.owner_of(event) : worker_.id;
    if (borrows) {
      std::pop_heap(borrowed_.begin(), borrowed_.end(), std::greater{});
      borrowed_.pop_back();
      worker_.pending.push(event);
      worker_.pending.set_fence(just_after(place));
      ++worker_.counters[Rare::entity_borrowed];
    }
    const Loan loan(worker_, owner);
    const std::uint64_t serial = log_.ever_logged();
    const std::size_t sent = worker_.history.sent.size();
    if (!log_.try_speculate(1)) return finish_at(place);
    --events_left_;
    if (log_.ever_logged() != serial) {
      strides_.push({place, last, serial, entity, owner});
      lock.set_last({place, worker_.id + 1});
    }
    keep_sends(owner, sent);
    return Progress::going;
  }

  /// With nobody to borrow from it or lend to it, it needs no locks.
  Progress run_alone(std::size_t count, std::size_t& allowed) {
    std::uint64_t serial = log_.ever_logged();
    worker_.history.sent_max = worker_.history.sent.size() + 2 * count;
    const bool has_run = log_.try_speculate(count).has_value();
    const std::size_t ran = std::max<std::size_t>(log_.ever_logged() - serial, 1);
    for (const auto& entry :
         std::span(worker_.history.entries.end() - (log_.ever_logged() - serial), worker_.history.entries.end())) {
      if (!entry.undone()) strides_.push({entry.event.place(), {}, serial, 0, worker_.id});
      ++serial;
    }
    allowed -= ran;
    events_left_ -= ran;
    return has_run ? Progress::going : finish_at(worker_.pending.last_popped().place());
  }

  /// Takes back from the outboxes what the last event sent within the pack.
  void keep_sends(unsigned owner, std::size_t first_sent) {
    keep_from(owner);
    for (const Item& event : std::span(worker_.history.sent.begin() + first_sent, worker_.history.sent.end())) {
      if (!worker_.is_publication(event)) {
        keep_from(worker_.owner_of(event));
      } else {  // Only their own workers make its copies. One for the publisher itself may yet be a straggler.
        close(std::max(event.place(), Place(start_of(event.time() + lookahead_.least_subscription_delay()))));
      }
    }
  }

  void keep_from(unsigned peer) {
    if (peer >= pack_.size) return;
    Tape<Item>& outbox = worker_.outboxes[peer];
    for (const Item& event : std::span(outbox.begin() + kept_[peer], outbox.end())) {
      if (worker_.is_publication(event)) {
        outbox.begin()[kept_[peer]++] = event;
      } else {
        borrowed_.push_back(event);
        std::push_heap(borrowed_.begin(), borrowed_.end(), std::greater{});
      }
    }
    outbox.truncate(kept_[peer]);
  }

  Worker<Words>& worker_;
  UndoLog<Words>& log_;
  Pack<Words>& pack_;
  const Lookahead& lookahead_;
  std::uint64_t window_ = 0;
  Place end_ = 0;
  std::uint64_t closings_seen_ = 0;
  std::size_t events_left_ = 0;
  std::size_t first_stride_ = 0;
  std::uint64_t first_serial_ = 0;
  /// Events for the other racers' entities, as a heap with the first on top.
  std::vector<Item> borrowed_;
  /// How much of each racer's outbox stays there.
  std::vector<std::size_t> kept_;
  Tape<Stride> strides_;
};

}  // namespace ebb::detail
