// Checks values that come from a host. The model's own are right by construction.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/values/type_info.hpp"
#include "ebb/values/list.hpp"

namespace ebb::detail {

/// Containers inside one another. Copying, comparing and freeing recurse, and this keeps them within the stack.
inline constexpr std::uint32_t nesting_max = 2'000;

/// Why the bytes are not a serialised value of the type, such as `.name: text is not UTF-8`. Empty if they are.
std::string first_flaw(const TypeInfo& type, std::span<const std::byte> bytes);

/// Throws UsageError if there is a flaw.
void refuse_flaw(std::string_view subject, const std::string& flaw);
std::string with_flaw(std::string_view subject, const std::string& flaw);

template <class T>
std::vector<std::byte> serialised(const T& value) {
  std::vector<std::byte> bytes(detail::serialised_size(value));
  detail::serialise(value, bytes.data());
  return bytes;
}

template <class T>
std::string first_flaw(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) return {};
  return detail::first_flaw(type_info<T>(), detail::serialised(value));
}

/// An input may have millions of rows, so they are serialised one at a time.
template <class T>
std::string first_flaw(const List<T>& list) {
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (const std::string flaw = detail::first_flaw(list[i]); !flaw.empty())
      return '[' + std::to_string(i) + ']' + flaw;
  }
  return {};
}

}  // namespace ebb::detail
