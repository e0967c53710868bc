#pragma once

#include <cstddef>

#include "ebb/detail/values/schema.hpp"

namespace ebb::detail {

/// `[value; count]`.
template <class Sequence>
Sequence repeat(const typename Sequence::value_type& value, std::size_t count) {
  Sequence sequence{};
  if constexpr (!is_array<Sequence>) sequence.resize(count);
  for (auto& element : sequence) element = value;
  return sequence;
}

}  // namespace ebb::detail
