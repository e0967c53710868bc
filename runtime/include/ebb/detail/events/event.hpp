#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/memory/box.hpp"

namespace ebb::detail {

inline constexpr std::size_t payload_words_max = 4;

/// An event by value: its key, then its serialised payload as big-endian words padded with zeros, or a Box's address.
/// The library is built for the widths in EBB_FOR_EACH_WIDTH, and a model takes the narrowest that serves.
template <std::size_t PayloadWords>
struct Event {
  static constexpr std::size_t word_count = 2 + PayloadWords;

  std::array<std::uint64_t, word_count> words;

  [[nodiscard]] Key key() const { return make_key(words[0], words[1]); }
  [[nodiscard]] double time() const { return std::bit_cast<double>(words[0]); }
  [[nodiscard]] std::uint64_t tie() const { return words[1]; }
  [[nodiscard]] bool boxed() const { return PayloadWords > 0 && (words[1] & 1) != 0; }
  [[nodiscard]] Box* box() const { return std::bit_cast<Box*>(words[word_count - 1]); }
  void set_box(Box* box) { words[word_count - 1] = std::bit_cast<std::uint64_t>(box); }

  /// The event order. The pending set, the straggler test, annihilation and commit all use this.
  friend bool operator<(const Event& a, const Event& b) {
    if constexpr (PayloadWords == 0) {
      return a.key() < b.key();
    } else {
      if (a.key() != b.key()) return a.key() < b.key();
      if (a.boxed()) [[unlikely]]
        return compare_boxes(*a.box(), *b.box()) < 0;
      for (std::size_t i = 2; i + 1 < word_count; ++i) {
        if (a.words[i] != b.words[i]) return a.words[i] < b.words[i];
      }
      return a.words[word_count - 1] < b.words[word_count - 1];
    }
  }
  friend bool operator>(const Event& a, const Event& b) { return b < a; }
};

#define EBB_FOR_EACH_WIDTH(apply) apply(0) apply(1) apply(2) apply(4)

}  // namespace ebb::detail
