#pragma once

#include <cstddef>
#include <cstdint>

namespace ebb::detail {

inline constexpr std::size_t elements_max = std::size_t{1} << 31;

/// At least `needed` and at least twice `capacity`. Throws ResourceError past `elements_max`.
std::uint32_t grown_capacity(std::size_t capacity, std::size_t needed);

}  // namespace ebb::detail
