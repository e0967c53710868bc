#include "ebb/detail/values/capacity.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "ebb/errors.hpp"

namespace ebb::detail {

std::uint32_t grown_capacity(std::size_t capacity, std::size_t needed) {
  if (needed > elements_max) throw ResourceError(fmt::format("a container cannot hold over {} elements", elements_max));
  return static_cast<std::uint32_t>(std::min(std::max(needed, 2 * capacity), elements_max));
}

}  // namespace ebb::detail
