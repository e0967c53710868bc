// Maps each scalar to an unsigned integer of its own width whose numeric order is the scalar's total order.
// Comparison and serialisation both go through this, so they cannot disagree.
#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

#include "ebb/detail/values/schema.hpp"

namespace ebb::detail {

template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 1, std::uint8_t,
                                  std::conditional_t<sizeof(T) == 2, std::uint16_t,
                                                     std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>>>;

template <class T>
inline constexpr auto sign_bit = static_cast<BitsOf<T>>(BitsOf<T>{1} << (8 * sizeof(T) - 1));

template <Scalar T>
constexpr BitsOf<T> ordered_bits(T value) {
  using Bits = BitsOf<T>;
  const auto bits = std::bit_cast<Bits>(value);
  if constexpr (std::is_floating_point_v<T>) {
    // By its bits, since a host may compile this with -ffast-math, and the linker may keep that copy.
    if ((bits & ~sign_bit<T>) > (sizeof(T) == 4 ? 0x7f800000 : 0x7ff0000000000000)) return ~Bits{0};
    return (bits & sign_bit<T>) != 0 ? ~bits : bits | sign_bit<T>;
  } else if constexpr (std::is_signed_v<T>) {
    return static_cast<Bits>(bits ^ sign_bit<T>);
  } else {
    return bits;
  }
}

template <Scalar T>
constexpr T from_ordered_bits(BitsOf<T> bits) {
  using Bits = BitsOf<T>;
  if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<T>((bits & sign_bit<T>) != 0 ? bits ^ sign_bit<T> : ~bits);
  } else if constexpr (std::is_signed_v<T>) {
    return std::bit_cast<T>(static_cast<Bits>(bits ^ sign_bit<T>));
  } else {
    return std::bit_cast<T>(bits);
  }
}

}  // namespace ebb::detail
