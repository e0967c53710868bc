#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "engine/world.hpp"
#include "parallel/rounds.hpp"
#include "timewarp/undo_log.hpp"

namespace ebb::detail {

/// What the racers of a run share. They are its first workers.
template <std::size_t Words>
class Pack {
  struct Door;

 public:
  using Place = typename Event<Words>::Place;

  /// What they tell each other at a barrier.
  struct Tally {
    void merge(const Tally& other) {
      first = earlier(first, other.first);
      safe = earlier(safe, other.safe);
      limit = earlier(limit, other.limit);
      ran_before = std::max(ran_before, other.ran_before);
      wants_calm |= other.wants_calm;
    }

    /// Where the window closed; and at the next barrier, the first event that has not run.
    Place first = never;
    Place safe = never;
    Place limit = never;
    /// No event from here on is in a log.
    Place ran_before = 0;
    /// Some racer needs its entities to itself for a turn.
    bool wants_calm = false;
  };

  /// An entity's last speculative event.
  struct Visit {
    Place place;
    /// One more than the racer's number, or zero for no event.
    std::uint32_t racer;
  };

  /// Holds an entity, if no other racer does.
  class Lock {
   public:
    Lock(Pack& pack, std::uint32_t entity)
        : door_(pack.doors_.template data<Door>()[entity]),
          is_held_(!flag().exchange(true, std::memory_order_acquire)) {}
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock() {
      if (is_held_) flag().store(false, std::memory_order_release);
    }

    [[nodiscard]] bool is_held() const { return is_held_; }
    [[nodiscard]] Visit last() const { return {door_.place, door_.racer}; }
    void set_last(const Visit& visit) const {
      door_.place = visit.place;
      door_.racer = visit.racer;
    }

   private:
    [[nodiscard]] std::atomic_ref<bool> flag() const { return std::atomic_ref(door_.is_locked); }

    Door& door_;
    const bool is_held_;
  };

  Pack(const World& world, unsigned racers)
      : size(racers),
        barriers(racers),
        commits_together(racers > 1 && std::ranges::count(world.model.stats, StatKind::level, &StatInfo::kind) != 0),
        world_(world),
        doors_(world.entity_count * sizeof(Door)) {}

  /// Checkpoints and approximation are kept by one worker, so entities that may need them stay with their owners.
  [[nodiscard]] bool can_lend(std::uint32_t type) const {
    return world_.state_saving == StateSaving::reverse &&
           (world_.rollback == Rollback::precise || !world_.model.entities[type].has_noncore());
  }

  /// Closes this window at `place`, or keeps it shorter. Windows are numbered.
  void close(std::uint64_t window, const Place& place) {
    const std::scoped_lock lock(mutex_);
    end_ = std::exchange(window_, window) == window ? earlier(end_, place) : place;
    closings_.fetch_add(1, std::memory_order_relaxed);
  }

  /// Lowers `end` to where the window has been closed. A racer that hears late only wastes work.
  void refresh(std::uint64_t window, Place& end, std::uint64_t& closings_seen) {
    if (closings_.load(std::memory_order_relaxed) == closings_seen) return;
    const std::scoped_lock lock(mutex_);
    closings_seen = closings_.load(std::memory_order_relaxed);
    if (window_ == window) end = earlier(end, end_);
  }

  /// Commits all the logs in event order. The other racers must be waiting.
  void commit_all(const Place& bound) {
    while (true) {
      UndoLog<Words>* next = nullptr;
      Place first = bound;
      Place second = bound;
      for (UndoLog<Words>* log : logs) {
        log->commit(0);  // Passes over undone entries.
        const Place head = log->empty() ? never : log->head().place();
        second = earlier(second, std::max(first, head));
        if (head < first) next = log;
        first = earlier(first, head);
      }
      if (next == nullptr) return;
      next->commit(std::max(second, just_after(first)));
    }
  }

  const unsigned size;
  Rounds<Tally> barriers;
  /// An entity's samples of a level must be taken in order, and they may lie in several logs.
  const bool commits_together;
  std::vector<UndoLog<Words>*> logs;

 private:
  struct Door {
    Place place;
    std::uint32_t racer;
    bool is_locked;
  };

  const World& world_;
  Pages doors_;
  alignas(64) std::atomic<std::uint64_t> closings_ = 0;
  std::mutex mutex_;
  std::uint64_t window_ = 0;
  Place end_ = never;
};

}  // namespace ebb::detail
