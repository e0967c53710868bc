// A place in the event order under any `--ties`.
//
// The default order fits in a Key. The others put a *stamp* between an event's time and the rest of its key; see
// ties/stamper.hpp in the library. Code that is not built for each kind of event holds either as a Position.
#pragma once

#include <compare>
#include <cstdint>

#include "ebb/detail/events/key.hpp"

namespace ebb::detail {

struct Stamp {
  /// The priority, and as much of the order as fits below it.
  std::uint64_t lead = 0;
  /// What does not fit, or zero.
  std::uint64_t rest = 0;
};

/// Of two stamps with the same lead.
std::strong_ordering compare_rests(std::uint64_t a, std::uint64_t b);

struct Position {
  /// Before every event of that key.
  constexpr Position(Key start = 0) : key(start) {}  // NOLINT(*-explicit-*): every key is a position.
  constexpr Position(std::uint64_t time_bits, Stamp stamp, std::uint64_t low_word)
      : key(make_key(time_bits, stamp.lead)), rest(stamp.rest), tie(low_word) {}

  /// Where events have no stamps, the first key that is not before it.
  constexpr explicit operator Key() const { return key + (tie != 0 ? 1 : 0); }

  friend std::strong_ordering operator<=>(const Position& a, const Position& b) {
    if (a.key != b.key) return a.key < b.key ? std::strong_ordering::less : std::strong_ordering::greater;
    if (a.rest != b.rest) {
      if (const auto order = compare_rests(a.rest, b.rest); std::is_neq(order)) return order;
    }
    return a.tie <=> b.tie;
  }
  friend bool operator==(const Position& a, const Position& b) { return std::is_eq(a <=> b); }

  Key key;
  std::uint64_t rest = 0;
  std::uint64_t tie = 0;
};

constexpr std::uint64_t time_bits_of(const Position& position) { return time_bits_of(position.key); }
constexpr double time_of(const Position& position) { return time_of(position.key); }
inline Position earlier(const Position& a, const Position& b) { return b < a ? b : a; }

/// After the events there, whatever their payloads, and before all later ones.
constexpr Key just_after(Key key) { return key + 1; }
constexpr Position just_after(Position position) {
  ++position.tie;
  return position;
}

}  // namespace ebb::detail
