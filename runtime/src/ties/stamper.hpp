// Gives each event its place under a tie order. Digests depend on the values drawn here, so none of that changes.
//
// Below the priority's rank, a stamp holds:
//
//   order      lead                  rest
//   random     the first value       the Lineage of the others
//   additive   the sum of values
//   sender     step, sender          the sender's count of sends
//   payload    step, receiver                                       for the tools that follow events about
//
// A send's value is a hash of the tie seed, the sender and its count, so restoring that count undoes any number.
// Scheduling a timer and publishing each count as one send.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "ebb/detail/events/event.hpp"
#include "ties/instant_arena.hpp"
#include "ties/lineage.hpp"
#include "ties/ties.hpp"

namespace ebb::detail {

class World;

// The low bits of a rest. With neither it is the address of a Lineage.
inline constexpr std::uint64_t count_tag = 1;
inline constexpr std::uint64_t after_tag = 2;  // After that sequence, and before all that extend it.

inline const Lineage* lineage_in(std::uint64_t rest) { return std::bit_cast<const Lineage*>(rest & ~after_tag); }

/// Which send it is.
struct Origin {
  std::uint32_t entity;
  std::uint64_t count;
};

class Stamper {
 public:
  /// The note of an event that no event sent.
  static constexpr std::uint64_t no_cause = ~std::uint64_t{0};

  explicit Stamper(const World& world);

  /// What events of one time and priority have in common.
  static Key instant_of(const Position& place);
  /// The bits of a lead that a wave has in common. Only under `sender` and `payload` do waves have several events.
  [[nodiscard]] std::uint64_t wave_mask() const;
  /// After the wave of `stamp`, and before all that the wave can send.
  [[nodiscard]] Stamp next_wave(Stamp stamp) const;

  /// `sender` is the event that is running. It is read only if this one is for the same instant.
  void stamp(StampedEvent& event, Origin origin, const StampedEvent* sender);
  /// A publication takes the place of its sender's next wave, and its note is its count.
  void stamp_publication(StampedEvent& publication, Origin origin, const StampedEvent* sender) const;
  void stamp_copy(StampedEvent& copy, const StampedEvent& publication);

  /// A timer has room for one word beside its time. This gives one from which `stamp_hint` can make the whole event.
  Key deadline_for(Key key, Origin origin, const StampedEvent* sender);
  /// Completes a hint whose key is such a deadline.
  void stamp_hint(StampedEvent& hint, std::uint32_t entity);

  /// What `cause` was when the event was sent. A timer has one only if it was set at its own instant.
  [[nodiscard]] std::uint64_t cause_of(const StampedEvent& event) const;

  [[nodiscard]] bool counts_sends() const { return ties_ == Ties::sender; }
  /// Builds a sequence that came from another rank, a value at a time from depth 0. It shares what it can with the last
  /// one, so a chain takes linear memory.
  void retrace(std::uint64_t time_bits, std::size_t depth, std::uint64_t value);
  [[nodiscard]] const Lineage* retraced(std::size_t depth) const { return retraced_[depth]; }

  [[nodiscard]] std::size_t bytes() const { return arena_.bytes(); }
  [[nodiscard]] bool needs_collecting() const { return bytes() > 2 * kept_ + slack_; }
  /// No worker may have a speculative event, undelivered output, or a pending event before that time.
  void collect(std::uint64_t time_bits);

  /// For a tool to recognise what the running event sends.
  std::uint64_t cause = no_cause;
  /// How many events, other than timers, have been given it.
  std::uint64_t events_stamped = 0;

 private:
  /// A timer that was set at its own instant.
  struct Appointment {
    Stamp stamp;
    std::uint64_t tie;
    std::uint64_t cause;
  };

  [[nodiscard]] std::uint64_t draw(Origin origin) const;
  [[nodiscard]] Stamp wave_after(Key key, const StampedEvent* sender) const;
  Stamp stamp_for(Key key, Origin origin, std::uint64_t value, Stamp wave);

  const World& world_;
  const KeyLayout layout_;
  const Ties ties_;
  InstantArena arena_;
  const std::size_t slack_;
  /// By the last collection.
  std::size_t kept_ = 0;
  std::uint64_t collected_before_ = 0;
  std::vector<const Lineage*> retraced_;
  std::uint64_t retraced_time_ = 0;
};

}  // namespace ebb::detail
