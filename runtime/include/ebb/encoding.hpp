// The serialised form of a model's values. It is the same on every machine and in every release, and two forms of one
// type compare, byte by byte, as `ebb::compare` orders their values.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ebb/detail/values/validate.hpp"
#include "ebb/errors.hpp"
#include "ebb/values.hpp"

namespace ebb {

/// Throws UsageError for what no model could hold, such as text that is not UTF-8.
template <class T>
std::vector<std::byte> encode(const T& value) {
  std::vector<std::byte> bytes = detail::serialised(value);
  detail::refuse_flaw("cannot encode the value", detail::first_flaw(detail::type_info<T>(), bytes));
  return bytes;
}

/// Throws UsageError unless the bytes are exactly what `encode` gives for some value.
template <class T>
T decode(std::span<const std::byte> bytes) {
  detail::refuse_flaw("cannot decode the bytes", detail::first_flaw(detail::type_info<T>(), bytes));
  return detail::deserialise<T>(bytes.data());
}

}  // namespace ebb
