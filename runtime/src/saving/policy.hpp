// Chooses by measurement: for each entity type between reverse handlers and checkpoints, and for each entity between
// precise and approximate rollback and how often to take a checkpoint. It knows nothing of events or state.
#pragma once

#include <array>
#include <cstdint>

#include "ebb/options.hpp"
#include "saving/overhead.hpp"
#include "saving/pace.hpp"

namespace ebb::detail {

/// An entity that is watched cannot be lent, so racers take checkpoints only if they are told to.
inline StateSaving state_saving_for(const Options& options) {
  const bool has_racers = options.engine == Engine::racer || options.engine == Engine::hybrid;
  return has_racers && options.state_saving == StateSaving::automatic ? StateSaving::reverse : options.state_saving;
}

/// How one worker runs the speculative events of one entity type.
enum class Way : std::uint8_t {
  compiled,  ///< Precisely, with reverse handlers, in the model's own loop. Nothing is measured.
  reverse,
  checkpoint,
};

/// One figure for precise rollback, and one for approximate.
template <class T>
struct ByMode {
  T& operator[](bool is_approximate) { return both[is_approximate ? 1 : 0]; }
  const T& operator[](bool is_approximate) const { return both[is_approximate ? 1 : 0]; }

  std::array<T, 2> both{};
};

/// Takes the mean of the samples between two reviews as one sample of a moving average.
class Meter : public Average {
 public:
  void sample(double value) {
    // The thread may have lost its processor meanwhile.
    sum_ += is_known() && this->value() > 0 ? std::min(value, 32 * this->value()) : value;
    count_ += 1;
    if (!is_known()) add(value);
  }
  void review();

 private:
  double sum_ = 0;
  double count_ = 0;
  double reviews_ = 0;
};

/// What is known of one entity, or of a typical one.
template <class Figure>
struct Sizes {
  ByMode<Figure> journal_bytes;
  ByMode<Figure> checkpoint_bytes;
  Figure restore_seconds;
};

struct Room {
  /// Of the type, on this worker.
  double entities;
  /// What a checkpoint of each may take.
  double bytes_each;
};

class TypePolicy {
 public:
  /// `rollback` is `precise` for a type without non-core state.
  TypePolicy(StateSaving saving, Rollback rollback, bool can_coast, const Pace& pace);

  /// What the worker should change to, when nothing of its own is speculative.
  [[nodiscard]] Way wanted() const { return wanted_; }
  [[nodiscard]] Way way() const { return way_; }
  void change_way();

  /// Returns whether a review is due.
  bool count_event(bool is_approximate) {
    approximate_events_ += is_approximate ? 1 : 0;
    return ++events_ >= pace_.review_events;
  }
  void count_rollback() { ++rollbacks_; }
  /// `clock` counts all the worker's speculative events.
  void review(std::uint64_t clock, const Room& room);
  /// Whether to time a checkpoint, although none is needed, before the review.
  [[nodiscard]] bool needs_saving_sample() const;
  /// Called now and then whatever the way, with what the worker's events journal on average.
  void tick(std::uint64_t clock, double journalled);

  /// How many events could have run in this time.
  [[nodiscard]] double events_in(double seconds) const;

  // Measurements.
  Sizes<Meter> typical;
  ByMode<Meter> journalled_event_seconds;
  Meter unlogged_event_seconds;
  Meter save_seconds_per_byte;
  Meter load_seconds_per_byte;
  Meter replay_seconds;

 private:
  friend class EntityPolicy;

  [[nodiscard]] Costs costs(Way way, bool is_approximate, const Sizes<Average>& own, double rollback_chance) const;
  [[nodiscard]] bool approximates(Way way, const Sizes<Average>& own, double rollback_chance) const;
  [[nodiscard]] double event_seconds(Way way) const;
  void choose_saving(std::uint64_t clock, const Room& room);
  [[nodiscard]] double journal_bytes() const;
  [[nodiscard]] std::uint64_t pause_after(double seconds_lost, Way way);

  const StateSaving saving_;
  const Rollback rollback_;
  const bool can_coast_;
  const Pace& pace_;
  Way way_;
  Way wanted_;

  // Since the last review.
  std::uint32_t events_ = 0;
  std::uint32_t approximate_events_ = 0;
  std::uint32_t rollbacks_ = 0;

  Meter rollback_chance_;
  std::uint32_t reviews_ = 0;
  std::uint32_t reviews_in_way_ = 0;
  /// How often it has left the compiled way.
  std::uint32_t watches_ = 0;
  bool is_trial_ = false;
  /// Each in a row that changes nothing makes the next come later.
  unsigned pauses_ = 0;
  // By the worker's clock.
  std::uint64_t last_review_ = 0;
  std::uint64_t next_trial_ = 0;
  std::uint64_t next_watch_ = 0;
};

class EntityPolicy {
 public:
  EntityPolicy(const TypePolicy& type, std::uint32_t entity);

  /// Call it before each speculative event.
  void count_event(const TypePolicy& type) {
    if (++events_ >= type.pace_.epoch_events || type.reviews_ >= stale_at_) choose(type);
  }
  void count_rollback() { ++rollbacks_; }

  /// Where the model allows it.
  [[nodiscard]] bool approximates() const { return approximates_; }
  [[nodiscard]] std::uint32_t interval(bool is_approximate) const { return intervals_[is_approximate]; }

  Sizes<Average> own;

 private:
  void choose(const TypePolicy& type);

  // Moving sums, over the epochs before this one.
  float past_events_ = 0;
  float past_rollbacks_ = 0;
  std::uint32_t events_ = 0;
  std::uint32_t rollbacks_ = 0;
  /// The review of its type after which even an idle entity should choose again.
  std::uint32_t stale_at_ = 0;
  std::uint32_t watch_ = 0;
  std::uint32_t epochs_since_probe_;
  ByMode<std::uint8_t> intervals_;
  bool approximates_ = false;
};

}  // namespace ebb::detail
