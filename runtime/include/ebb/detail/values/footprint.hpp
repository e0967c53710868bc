#pragma once

#include <cstddef>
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

/// Roughly the bytes that a copy of the value would take, with all that it owns.
template <class T>
std::size_t footprint(const T& value) {
  std::size_t bytes = sizeof(T);
  if constexpr (std::is_trivially_copyable_v<T>) {
    return bytes;
  } else if constexpr (std::is_same_v<T, std::string>) {
    bytes += value.size();
  } else if constexpr (Record<T>) {
    Schema<T>::fields(
        [&](const char*, auto member) { bytes += detail::footprint(value.*member) - sizeof(value.*member); });
  } else if constexpr (MapEntry<T>) {
    bytes = detail::footprint(value.first) + detail::footprint(value.second);
  } else if constexpr (requires { value.unordered(); }) {
    bytes = detail::footprint(value.unordered());
  } else {
    bytes += requires { typename T::key_type; } ? value.size() * tree_node_bytes : value.empty() ? 0 : block_bytes;
    if constexpr (std::is_trivially_copy_constructible_v<typename T::value_type>) {
      bytes += value.size() * sizeof(typename T::value_type);
    } else {
      for (const auto& element : value) bytes += detail::footprint(element);
    }
  }
  return bytes;
}

}  // namespace ebb::detail
