#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/events/position.hpp"
#include "ebb/detail/memory/box.hpp"

namespace ebb::detail {

inline constexpr std::size_t payload_words_max = 4;

// Under the tie orders that need stamps, every model's events have this one width. The widest payload is followed by
// the stamp, and by a note that plays no part in the order.
inline constexpr std::size_t stamped = payload_words_max + 3;
inline constexpr std::size_t stamp_word = 2 + payload_words_max;
inline constexpr std::size_t note_word = stamp_word + 2;

/// An event by value: its key, then its serialised payload as big-endian words padded with zeros, or a Box's address.
/// So it starts with the same event at any narrower width that serves, which is what a model's code reads. The library
/// is built for the widths in EBB_FOR_EACH_WIDTH.
template <std::size_t PayloadWords>
struct Event {
  static constexpr std::size_t word_count = 2 + PayloadWords;
  static constexpr bool is_stamped = PayloadWords == stamped;
  using Place = std::conditional_t<is_stamped, Position, Key>;

  std::array<std::uint64_t, word_count> words;

  [[nodiscard]] Key key() const { return make_key(words[0], words[1]); }
  [[nodiscard]] double time() const { return std::bit_cast<double>(words[0]); }
  [[nodiscard]] std::uint64_t tie() const { return words[1]; }
  [[nodiscard]] bool boxed() const { return PayloadWords > 0 && (words[1] & 1) != 0; }
  [[nodiscard]] Box* box() const { return std::bit_cast<Box*>(words[box_word]); }
  void set_box(Box* box) { words[box_word] = std::bit_cast<std::uint64_t>(box); }

  [[nodiscard]] Stamp stamp() const
    requires is_stamped
  {
    return {words[stamp_word], words[stamp_word + 1]};
  }
  void set_stamp(Stamp stamp, std::uint64_t note)
    requires is_stamped
  {
    words[stamp_word] = stamp.lead;
    words[stamp_word + 1] = stamp.rest;
    words[note_word] = note;
  }

  /// In the event order, up to the payload.
  [[nodiscard]] Place place() const {
    if constexpr (is_stamped) {
      return {words[0], stamp(), tie()};
    } else {
      return key();
    }
  }

  /// What a timer holds if this is a hint for it.
  [[nodiscard]] Key deadline() const { return make_key(words[0], words[is_stamped ? note_word : 1]); }

  /// The event order. The pending set, the straggler test, annihilation and commit all use this.
  friend bool operator<(const Event& a, const Event& b) {
    if constexpr (PayloadWords == 0) {
      return a.key() < b.key();
    } else {
      if constexpr (is_stamped) {
        if (const auto order = a.place() <=> b.place(); std::is_neq(order)) return std::is_lt(order);
      } else {
        if (a.key() != b.key()) return a.key() < b.key();
      }
      if (a.boxed()) [[unlikely]]
        return compare_boxes(*a.box(), *b.box()) < 0;
      for (std::size_t i = 2; i < last_word; ++i) {
        if (a.words[i] != b.words[i]) return a.words[i] < b.words[i];
      }
      return a.words[last_word] < b.words[last_word];
    }
  }
  friend bool operator>(const Event& a, const Event& b) { return b < a; }

 private:
  static constexpr std::size_t box_word = PayloadWords > 0 ? 2 : 1;
  static constexpr std::size_t last_word = (is_stamped ? stamp_word : word_count) - 1;
};

using StampedEvent = Event<stamped>;

#define EBB_FOR_EACH_WIDTH(apply) apply(0) apply(1) apply(2) apply(4) apply(stamped)

}  // namespace ebb::detail
