// Sorts a large wave whose events differ in few bits, as those with small counts or enums for payloads do. Those bits
// are packed into one small integer each, which is a sixth of the memory to move, and the events are rebuilt
// afterwards.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {

/// For each word of some events, the stretch of bits outside which they all agree.
template <std::size_t Words>
class Packing {
 public:
  using Item = Event<Words>;

  /// Looks at every `stride`th event.
  Packing(std::span<const Item> events, std::size_t stride) : common_(events.front()) {
    Item varying{};
    for (std::size_t i = 0; i < events.size(); i += stride) {
      for_each_word([&](std::size_t word) { varying.words[word] |= events[i].words[word] ^ common_.words[word]; });
    }
    fits_ = varying.words[0] == 0 && !varying.boxed() && !common_.boxed();
    for (std::size_t word = Item::word_count - 1; word > 0; --word) {
      if (varying.words[word] == 0) continue;
      const int low = std::countr_zero(varying.words[word]);
      const int width = static_cast<int>(std::bit_width(varying.words[word] >> low));
      masks_[word] = ~std::uint64_t{0} >> (64 - width) << low;
      turns_[word] = (low - std::exchange(bits_, bits_ + width)) & 63;
      common_.words[word] &= ~masks_[word];
    }
    fits_ &= bits_ <= 32;
  }

  [[nodiscard]] bool fits() const { return fits_; }
  [[nodiscard]] int bits() const { return bits_; }

  [[nodiscard]] std::uint32_t pack(const Item& event) const {
    std::uint64_t key = 0;
    for_each_word([&](std::size_t word) {
      if (word > 0) key |= std::rotr(event.words[word] & masks_[word], turns_[word]);
    });
    return static_cast<std::uint32_t>(key);
  }

  void unpack(std::uint64_t key, Item& event) const {
    for_each_word([&](std::size_t word) {
      event.words[word] = common_.words[word] | (word > 0 ? std::rotl(key, turns_[word]) & masks_[word] : 0);
    });
  }

 private:
  [[gnu::always_inline]] static void for_each_word(auto visit) {
#pragma GCC unroll 8
    for (std::size_t word = 0; word < Item::word_count; ++word) visit(word);
  }

  Item common_;
  std::array<std::uint64_t, Item::word_count> masks_{};
  std::array<int, Item::word_count> turns_{};
  int bits_ = 0;
  bool fits_;
};

/// Returns false, having done nothing, if the events are too few or too different.
template <std::size_t Words>
bool sort_packed(std::span<const Event<Words>> from, Event<Words>* to, Tape<std::uint32_t>& scratch) {
  constexpr std::size_t passes = 3;
  if (from.size() < 4096 || !Packing<Words>(from, from.size() / 16).fits()) return false;
  const Packing<Words> packing(from, 1);
  if (!packing.fits()) return false;

  const std::size_t digit_bits = (static_cast<std::size_t>(packing.bits()) + passes - 1) / passes;
  const std::size_t digits = std::size_t{1} << digit_bits;
  const auto digit = [=](std::uint32_t key, std::size_t pass) { return key >> pass * digit_bits & (digits - 1); };
  std::uint32_t* counts = scratch.extend(passes * digits + 2 * from.size());
  std::uint32_t* keys = std::fill_n(counts, passes * digits, 0);
  std::uint32_t* spare = keys + from.size();
  for (std::size_t i = 0; i < from.size(); ++i) {
    const std::uint32_t key = keys[i] = packing.pack(from[i]);
#pragma GCC unroll 3
    for (std::size_t pass = 0; pass < passes; ++pass) ++counts[pass * digits + digit(key, pass)];
  }
  for (std::size_t pass = 0; pass < passes; ++pass, counts += digits) {
    std::exclusive_scan(counts, counts + digits, counts, 0U);
    for (const std::uint32_t key : std::span(keys, from.size())) spare[counts[digit(key, pass)]++] = key;
    std::swap(keys, spare);
  }
  for (const std::uint32_t key : std::span(keys, from.size())) packing.unpack(key, *to++);
  scratch.clear();
  return true;
}

}  // namespace ebb::detail
