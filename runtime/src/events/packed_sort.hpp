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

  /// Zero if the event is like those that were looked at.
  [[nodiscard]] std::uint64_t stray_bits(const Item& event) const {
    std::uint64_t strays = 0;
    for_each_word([&](std::size_t word) { strays |= (event.words[word] & ~masks_[word]) ^ common_.words[word]; });
    return strays;
  }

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

/// A radix sort. Returns false, having done nothing, if the packing does not suit every event.
template <std::size_t Passes, std::size_t Words>
bool sort_packed_by(const Packing<Words> packing, std::span<const Event<Words>> from, Event<Words>* to,
                    Tape<std::uint32_t>& scratch) {
  const std::size_t digit_bits = (static_cast<std::size_t>(packing.bits()) + Passes - 1) / Passes;
  const std::size_t digits = std::size_t{1} << digit_bits;
  const auto digit = [=](std::uint32_t key, std::size_t pass) { return key >> pass * digit_bits & (digits - 1); };
  std::uint32_t* counts = scratch.extend(Passes * digits + 2 * from.size());
  scratch.clear();
  std::uint32_t* keys = std::fill_n(counts, Passes * digits, 0);
  std::uint32_t* spare = keys + from.size();

  std::uint64_t strays = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    strays |= packing.stray_bits(from[i]);
    const std::uint32_t key = keys[i] = packing.pack(from[i]);
    for (std::size_t pass = 0; pass < Passes; ++pass) ++counts[pass * digits + digit(key, pass)];
  }
  if (strays != 0) return false;
  for (std::size_t pass = 0; pass < Passes; ++pass, counts += digits) {
    std::exclusive_scan(counts, counts + digits, counts, 0U);
    for (const std::uint32_t key : std::span(keys, from.size())) spare[counts[digit(key, pass)]++] = key;
    std::swap(keys, spare);
  }
  for (const std::uint32_t key : std::span(keys, from.size())) packing.unpack(key, *to++);
  return true;
}

/// Returns false, having done nothing, if the events are too few or too different.
template <std::size_t Words>
bool sort_packed(std::span<const Event<Words>> from, Event<Words>* to, Tape<std::uint32_t>& scratch) {
  if (from.size() < 4096) return false;
  // A sample usually finds every bit that varies, which spares a pass over the events.
  for (const std::size_t stride : {from.size() / 61, std::size_t{1}}) {
    const Packing<Words> packing(from, stride);
    if (!packing.fits()) return false;
    const bool has_two_passes = packing.bits() <= 24 && from.size() >= 16384;
    if (has_two_passes ? sort_packed_by<2>(packing, from, to, scratch) : sort_packed_by<3>(packing, from, to, scratch))
      return true;
  }
  return false;
}

}  // namespace ebb::detail
