// Runs one entity's events in an order of our choosing, and undoes them with the reverse handlers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "program/races/aftermath.hpp"
#include "program/races/instant.hpp"

namespace ebb::detail {

/// While it lives, nothing that a handler does leaves the entity. Then the entity is put back as it was found.
class Stage {
 public:
  struct Verdict {
    /// False if the second could not have come first, or if some order ran too long.
    bool was_tried = false;
    /// Set for a race: the order that the run took, then the other.
    std::optional<Contrast> contrast = {};
    bool ran_too_long = false;
  };

  Stage(World& world, StampedWorker& worker, const StampedEvent& any_event);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage();

  /// Takes the entity back to before this occasion, which must be its latest that has not been taken back.
  void take_back(const Occasion& occasion);

  /// The entity must be as it was before the first of the pair, and is left so.
  Verdict try_pair(const Pairing& pairing, std::span<const Occasion> occasions);

 private:
  /// How a pair gets its random numbers.
  struct Dealing {
    /// If set, each event has the numbers that it had in the run. Otherwise they are drawn in turn.
    bool is_by_event = false;
    /// If set, every draw is the one at this position.
    std::optional<std::uint64_t> stuck = {};
  };

  struct Scene {
    StampedEvent event;
    std::uint64_t random_position;
    std::size_t journal_end;
  };

  /// The state of the tapes.
  struct Mark {
    std::size_t scenes;
    std::size_t journal;
    std::size_t effects;
  };

  [[nodiscard]] Mark mark() const;
  void rewind(const Mark& to);
  void undo(const Scene& scene);
  [[nodiscard]] const Timer* timer_due(const StampedEvent& event) const;
  /// Returns false for a timer that is not due.
  bool play(const Occasion& occasion, bool keeps_its_draws);
  /// Returns whether it still leads to the second.
  bool play_prelude(const Pairing& pairing, std::span<const Occasion> occasions);
  /// Empty if it ran too long.
  std::optional<Aftermath> play_both(const Occasion& first, const Occasion& second, const Dealing& dealing);
  Verdict compare_orders(const Occasion& first, const Occasion& second, const Dealing& dealing);
  Verdict judge(const Occasion& first, const Occasion& second);
  void forget_sends();

  World& world_;
  StampedWorker& worker_;
  const std::uint32_t type_;
  const std::uint32_t entity_;
  std::byte* const slot_;
  std::uint64_t& random_position_;
  const Erased found_;
  const std::uint64_t send_count_;
  const std::size_t stale_hints_;
  Rehearsal rehearsal_;
  std::vector<Scene> scenes_;
  /// Where the random stream stood after the last pair.
  std::uint64_t last_position_ = 0;
};

}  // namespace ebb::detail
