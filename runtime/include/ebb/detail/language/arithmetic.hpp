// Ebb's checked arithmetic and conversions.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>

#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/values/ordered_bits.hpp"

namespace ebb::detail {

/// The first operand alone decides the type, so the second may be a bare literal.
template <class T>
using Same = std::type_identity_t<T>;

template <class T>
[[noreturn, gnu::cold, gnu::noinline]] void raise_overflow(T a, char operation, T b, Site site) {
  raise_fault(site, "integer overflow: {} {} {} does not fit in {}", a, std::string(1, operation), b,
              std::string(number_name<T>()));
}

template <std::integral T>
T add(T a, Same<T> b, Site site) {
  T result{};
  if (__builtin_add_overflow(a, b, &result)) raise_overflow(a, '+', b, site);
  return result;
}

template <std::integral T>
T subtract(T a, Same<T> b, Site site) {
  T result{};
  if (__builtin_sub_overflow(a, b, &result)) raise_overflow(a, '-', b, site);
  return result;
}

template <std::integral T>
T multiply(T a, Same<T> b, Site site) {
  T result{};
  if (__builtin_mul_overflow(a, b, &result)) raise_overflow(a, '*', b, site);
  return result;
}

template <std::integral T>
void check_division(T a, char operation, T b, Site site) {
  if (b == 0) raise_fault(site, "division by zero");
  if constexpr (std::is_signed_v<T>) {
    if (b == -1 && a == std::numeric_limits<T>::min()) raise_overflow(a, operation, b, site);
  }
}

template <std::integral T>
T divide(T a, Same<T> b, Site site) {
  check_division(a, '/', b, site);
  return static_cast<T>(a / b);
}

template <std::integral T>
T remainder(T a, Same<T> b, Site site) {
  check_division(a, '%', b, site);
  return static_cast<T>(a % b);
}

template <std::integral T>
T negate(T a, Site site) {
  return subtract(T{0}, a, site);
}

template <class T>
void check_shift(std::integral auto count, Site site) {
  if (static_cast<std::uint64_t>(count) >= 8 * sizeof(T)) {
    raise_fault(site, "cannot shift a value of {} bits by {}", 8 * sizeof(T), count);
  }
}

template <std::integral T>
T shift_left(T a, std::integral auto count, Site site) {
  check_shift<T>(count, site);
  return static_cast<T>(static_cast<std::uint64_t>(a) << count);
}

template <std::integral T>
T shift_right(T a, std::integral auto count, Site site) {
  check_shift<T>(count, site);
  return static_cast<T>(a >> count);
}

template <std::integral T>
T wrapping_add(T a, Same<T> b) {
  return static_cast<T>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
}

template <std::integral T>
T wrapping_sub(T a, Same<T> b) {
  return static_cast<T>(static_cast<std::uint64_t>(a) - static_cast<std::uint64_t>(b));
}

template <std::integral T>
T wrapping_mul(T a, Same<T> b) {
  return static_cast<T>(static_cast<std::uint64_t>(a) * static_cast<std::uint64_t>(b));
}

/// By the total order, in which NaN is last: so a NaN is ignored unless both are.
template <class T>
T min(T a, Same<T> b) {
  return ordered_bits(b) < ordered_bits(a) ? b : a;
}

template <class T>
T max(T a, Same<T> b) {
  if constexpr (std::is_floating_point_v<T>) {
    if (std::isnan(a) || std::isnan(b)) return detail::min(a, b);
  }
  return ordered_bits(a) < ordered_bits(b) ? b : a;
}

template <class T>
T abs(T a, Site site) {
  if constexpr (std::is_floating_point_v<T>) {
    return std::fabs(a);
  } else {
    return std::cmp_less(a, 0) ? negate(a, site) : a;
  }
}

template <class To, class From>
bool fits(From value) {
  if constexpr (std::is_floating_point_v<To>) {
    return !std::isinf(static_cast<To>(value)) || std::isinf(static_cast<double>(value));
  } else if constexpr (std::is_floating_point_v<From>) {
    // Both bounds are zero or a power of two, so they are exact. The second test serves where `low - 1` is not.
    constexpr auto low = static_cast<double>(std::numeric_limits<To>::min());
    constexpr double past_high = 2 * static_cast<double>(To{1} << (std::numeric_limits<To>::digits - 1));
    return value < past_high && (value > low - 1 || value == low);
  } else {
    return std::in_range<To>(value);
  }
}

/// `value as To`.
template <class To, class From>
To convert(From value, Site site) {
  if constexpr (std::is_enum_v<From> || std::is_same_v<From, bool>) {
    return convert<To>(static_cast<std::uint32_t>(value), site);
  } else if constexpr (std::is_enum_v<To> && std::is_floating_point_v<From>) {
    return convert<To>(convert<std::int64_t>(value, site), site);
  } else if constexpr (std::is_enum_v<To>) {
    if (static_cast<std::uint64_t>(value) >= Schema<To>::values.size()) {
      raise_fault(site, "{} is not the number of a {}", value, std::string(Schema<To>::name));
    }
    return static_cast<To>(value);  // NOLINT(clang-analyzer-optin.core.EnumCastOutOfRange): checked just above.
  } else {
    if (!fits<To>(value)) raise_fault(site, "{} does not fit in {}", value, std::string(number_name<To>()));
    return static_cast<To>(value);
  }
}

}  // namespace ebb::detail
