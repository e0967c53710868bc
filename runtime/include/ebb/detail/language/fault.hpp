#pragma once

#include <cstdint>
#include <string>

#include <fmt/core.h>

#include "ebb/detail/values/text.hpp"

namespace ebb::detail {

/// A position in the model's source. It fits one register.
struct Site {
  std::uint64_t line : 25;
  std::uint64_t column : 25;
  /// Indexes ModelInfo::files.
  std::uint64_t file : 14 = 0;
};

/// Unwinds a handler that faulted. It becomes an ebb::Fault only once the event is certain to happen.
struct RaisedFault {
  Site site;
  std::string message;
};

[[noreturn]] void raise_formatted(Site site, fmt::string_view format, fmt::format_args arguments);

/// Formats as `print` does. A width or precision that is only wrong at run time is a fault.
std::string format_checked(Site site, fmt::string_view format, fmt::format_args arguments);

/// Calls `use(fmt::format_args)` with the values' printable forms.
template <class Use, class... Values>
decltype(auto) with_format_args(Use use, const Values&... values) {
  return [&](const auto&... printables) {
    return use(fmt::make_format_args(printables...));
  }(detail::printable(values)...);
}

/// Arguments come by value so that the caller's stay in registers.
template <class... Values>
// NOLINTNEXTLINE(performance-unnecessary-value-param)
[[noreturn, gnu::cold, gnu::noinline]] void raise_fault(Site site, const char* format, Values... values) {
  detail::with_format_args([&](fmt::format_args arguments) { raise_formatted(site, format, arguments); }, values...);
  __builtin_unreachable();
}

template <class... Values>
std::string format(Site site, fmt::string_view format, const Values&... values) {
  return detail::with_format_args([&](fmt::format_args arguments) { return format_checked(site, format, arguments); },
                                  values...);
}

/// Aborts, in every build: the engine itself is wrong.
[[noreturn]] void invariant_broken(const char* what) noexcept;

inline void require_invariant(bool holds, const char* what) noexcept {
  if (!holds) [[unlikely]]
    invariant_broken(what);
}

}  // namespace ebb::detail
