// The event order, (time, priority, step, entity, kind, payload), up to the payload, as one 128-bit integer.
//
//   high word   the bits of the time, which is never negative, so they sort as the time does
//   low word    priority rank | step | entity | handler | boxed
//
// Entities are numbered across types in declaration order. Handlers are numbered by entity type and then by kind, so
// for one entity they sort as kinds do, and one switch finds the code. A *wave* is the events that share time, priority
// and step; no event causes another of its own wave.
#pragma once

#include <bit>
#include <cstdint>

namespace ebb::detail {

__extension__ using Key = unsigned __int128;

/// After every event, with room to add a step.
inline constexpr Key never = Key{~std::uint64_t{0} >> 1} << 64;

constexpr Key make_key(std::uint64_t time_bits, std::uint64_t tie) { return Key{time_bits} << 64 | tie; }
constexpr std::uint64_t time_bits_of(Key key) { return static_cast<std::uint64_t>(key >> 64); }
constexpr std::uint64_t tie_of(Key key) { return static_cast<std::uint64_t>(key); }
constexpr double time_of(Key key) { return std::bit_cast<double>(time_bits_of(key)); }
/// Before every event at `time`. Adding zero turns -0.0 into 0.0.
constexpr Key start_of(double time) { return make_key(std::bit_cast<std::uint64_t>(time + 0.0), 0); }
/// After every event at the time of `key`.
constexpr Key end_of_instant(Key key) { return make_key(time_bits_of(key) + 1, 0); }
constexpr Key earlier(Key a, Key b) { return b < a ? b : a; }

/// Where the fields lie in the low word. A model takes only the bits that it needs for handlers and priorities.
class KeyLayout {
 public:
  static constexpr std::uint64_t steps_max = 1'000'000;

  constexpr KeyLayout(std::uint32_t handlers, std::uint32_t priorities)
      : entity_shift_(1 + bits_for(handlers)),
        priority_shift_(63 - bits_for(priorities) + (priorities > 1 ? 1 : 0)),
        step_shift_(priority_shift_ - step_bits) {}

  [[nodiscard]] constexpr std::uint64_t entities_max() const {
    const unsigned bits = step_shift_ - entity_shift_;
    return (std::uint64_t{1} << (bits < 32 ? bits : 32)) - 1;
  }
  [[nodiscard]] constexpr std::uint32_t handler_slots() const { return std::uint32_t{1} << (entity_shift_ - 1); }

  /// A small model is compiled into one loop. In a larger one that would gain little and take long to compile, so its
  /// handlers stay apart and call into the library.
  [[nodiscard]] constexpr bool is_small() const { return handler_slots() <= 8; }

  [[nodiscard]] constexpr std::uint64_t address(std::uint32_t entity, std::uint32_t handler, bool boxed) const {
    return std::uint64_t{entity} << entity_shift_ | std::uint64_t{handler} << 1 | (boxed ? 1U : 0U);
  }
  [[nodiscard]] constexpr std::uint64_t priority(std::uint32_t rank) const {
    return std::uint64_t{rank} << priority_shift_;
  }

  [[nodiscard]] constexpr std::uint32_t entity(std::uint64_t tie) const {
    return static_cast<std::uint32_t>((tie & address_mask()) >> entity_shift_);
  }
  [[nodiscard]] constexpr std::uint32_t handler(std::uint64_t tie) const {
    return static_cast<std::uint32_t>(tie >> 1) & (handler_slots() - 1);
  }
  [[nodiscard]] constexpr std::uint32_t rank(std::uint64_t tie) const {
    return static_cast<std::uint32_t>(tie >> priority_shift_);
  }
  [[nodiscard]] constexpr std::uint64_t step(std::uint64_t tie) const { return (tie & step_mask()) >> step_shift_; }

  [[nodiscard]] constexpr std::uint64_t wave_mask() const { return ~address_mask(); }
  [[nodiscard]] constexpr Key wave(Key key) const { return key & ~Key{address_mask()}; }
  /// The earliest key that an event in the wave of `key` can send to.
  [[nodiscard]] constexpr Key next_wave(Key key) const { return wave(key) + (Key{1} << step_shift_); }

  /// The priority and step of an event of priority `rank` that is sent to the current time. `next` is the low word of
  /// the sender's `next_wave`.
  [[nodiscard]] constexpr std::uint64_t same_instant(std::uint64_t next, std::uint32_t rank) const {
    const std::uint64_t raised = priority(rank) | (next & step_mask());
    return raised > next ? raised : next;
  }

 private:
  static constexpr unsigned step_bits = std::bit_width(steps_max + 1);

  static constexpr unsigned bits_for(std::uint32_t count) {
    return count <= 1 ? 0 : static_cast<unsigned>(std::bit_width(count - 1));
  }
  [[nodiscard]] constexpr std::uint64_t address_mask() const { return (std::uint64_t{1} << step_shift_) - 1; }
  [[nodiscard]] constexpr std::uint64_t step_mask() const {
    return ((std::uint64_t{1} << step_bits) - 1) << step_shift_;
  }

  unsigned entity_shift_;
  unsigned priority_shift_;
  unsigned step_shift_;
};

}  // namespace ebb::detail
