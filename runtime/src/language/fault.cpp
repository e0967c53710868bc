#include "ebb/detail/language/fault.hpp"

#include <cstdio>
#include <cstdlib>

#include <fmt/format.h>

namespace ebb::detail {

void raise_formatted(Site site, fmt::string_view format, fmt::format_args arguments) {
  throw RaisedFault{site, format_checked(site, format, arguments)};
}

std::string format_checked(Site site, fmt::string_view format, fmt::format_args arguments) {
  try {
    return fmt::vformat(format, arguments);
  } catch (const fmt::format_error& error) {
    throw RaisedFault{site, fmt::format("cannot format: {}", error.what())};
  }
}

void invariant_broken(const char* what) noexcept {
  std::fprintf(stderr, "ebb: internal error: %s\n", what);
  std::abort();
}

}  // namespace ebb::detail
