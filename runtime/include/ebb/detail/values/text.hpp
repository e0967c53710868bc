// Values as text, for `print`, CSV cells and fault messages.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "ebb/detail/values/schema.hpp"

namespace ebb::detail {

void append_number(std::string& text, std::int64_t value);
void append_number(std::string& text, std::uint64_t value);
/// The shortest digits that read back as the same value.
void append_number(std::string& text, double value);
void append_number(std::string& text, float value);
/// In double quotes, with JSON's escapes.
void append_quoted(std::string& text, std::string_view value);

bool is_utf8(std::string_view text);
/// Such as `1,234`.
std::string grouped(std::uint64_t count);
/// Cuts text that is too long for a message.
std::string shortened(std::string text, std::size_t bytes = 2000);

/// The form in which fmt is given a number. The sign of a NaN depends on the processor, so it is dropped.
template <class T>
auto widened(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    return __builtin_isnan(value) ? std::numeric_limits<T>::quiet_NaN() : value;
  } else {
    return static_cast<std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>>(value);
  }
}

template <class Entity>
void append_ref(std::string& text, Ref<Entity> ref) {
  text += Schema<Entity>::name;
  if constexpr (!Schema<Entity>::single) {
    text += '[';
    append_number(text, widened(ref.index));
    text += ']';
  }
}

template <class T>
[[gnu::noinline]] void append_value(std::string& text, const T& value) {
  if constexpr (std::is_same_v<T, bool>) {
    text += value ? "true" : "false";
  } else if constexpr (std::is_arithmetic_v<T>) {
    append_number(text, widened(value));
  } else if constexpr (std::is_enum_v<T>) {
    text += Schema<T>::values[static_cast<std::size_t>(value)];
  } else if constexpr (is_ref<T>) {
    detail::append_ref(text, value);
  } else if constexpr (std::is_same_v<T, std::string>) {
    append_quoted(text, value);
  } else if constexpr (Record<T>) {
    text.append(Schema<T>::name).append(" {");
    bool first = true;
    Schema<T>::fields([&](const char* name, auto member) {
      text.append(std::exchange(first, false) ? " " : ", ").append(name).append(": ");
      detail::append_value(text, value.*member);
    });
    text += first ? "}" : " }";
  } else if constexpr (MapEntry<T>) {
    detail::append_value(text, value.first);
    text += ": ";
    detail::append_value(text, value.second);
  } else {
    text += Mapping<T> ? '{' : '[';
    const char* separator = "";
    for (const auto& element : detail::in_order(value)) {
      text += std::exchange(separator, ", ");
      detail::append_value(text, element);
    }
    text += Mapping<T> ? '}' : ']';
  }
}

template <class T>
std::string to_text(const T& value) {
  std::string text;
  detail::append_value(text, value);
  return text;
}

/// What `print` hands to fmt: numbers, booleans and strings as they are, anything else as text.
template <class T>
decltype(auto) printable(const T& value) {
  if constexpr (std::is_same_v<T, bool> || std::is_same_v<T, std::string>) {
    return value;
  } else if constexpr (std::is_arithmetic_v<T>) {
    return widened(value);
  } else {
    return detail::to_text(value);
  }
}

/// A number type's name in Ebb.
template <class T>
constexpr const char* number_name() {
  constexpr std::size_t width = std::countr_zero(sizeof(T));
  if constexpr (std::is_floating_point_v<T>) return sizeof(T) == 4 ? "f32" : "f64";
  return (std::is_signed_v<T> ? std::array{"i8", "i16", "i32", "i64"} : std::array{"u8", "u16", "u32", "u64"})[width];
}

}  // namespace ebb::detail
