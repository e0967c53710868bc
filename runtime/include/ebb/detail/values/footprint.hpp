#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>

#include "ebb/detail/values/schema.hpp"

namespace ebb::detail {

/// What the allocator adds to a block, and what a set or map adds to each element with that.
inline constexpr std::size_t block_bytes = 16;
inline constexpr std::size_t tree_node_bytes = 48;

/// Stops at more bytes than any machine has, so that sums of these do not overflow.
constexpr std::size_t times(std::size_t count, std::size_t bytes) {
  constexpr std::size_t most = std::size_t{1} << 60;
  return bytes != 0 && count > most / bytes ? most : count * bytes;
}

/// Roughly the bytes that a copy of the value would take, with all that it owns. `deepest` is raised to the number of
/// containers that lie around some part of it, when `depth` lie around the whole.
template <class T>
std::size_t footprint(const T& value, std::uint32_t& deepest, std::uint32_t depth = 0) {
  [[maybe_unused]] const auto part = [&](const auto& inner, std::uint32_t levels) -> std::size_t {
    return detail::footprint(inner, deepest, depth + levels);
  };
  std::size_t bytes = sizeof(T);
  if constexpr (std::is_trivially_copyable_v<T>) {
    return bytes;
  } else if constexpr (std::is_same_v<T, std::string>) {
    bytes += value.size();
  } else if constexpr (Record<T>) {
    Schema<T>::fields([&](const char*, auto member) { bytes += part(value.*member, 0) - sizeof(value.*member); });
  } else if constexpr (MapEntry<T>) {
    bytes = part(value.first, 0) + part(value.second, 0);
  } else if constexpr (requires { value.unordered(); }) {
    bytes = part(value.unordered(), 0);
  } else {
    if (depth >= deepest) deepest = depth + 1;
    bytes += requires { typename T::key_type; } ? value.size() * tree_node_bytes : value.empty() ? 0 : block_bytes;
    if constexpr (std::is_trivially_copy_constructible_v<typename T::value_type>) {
      bytes += value.size() * sizeof(typename T::value_type);
    } else {
      for (const auto& element : value) bytes += part(element, 1);
    }
  }
  return bytes;
}

template <class T>
std::size_t footprint(const T& value) {
  std::uint32_t deepest = 0;
  return detail::footprint(value, deepest);
}

}  // namespace ebb::detail
