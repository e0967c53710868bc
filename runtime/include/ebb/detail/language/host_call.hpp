#pragma once

#include <string>
#include <type_traits>

#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/values/validate.hpp"

namespace ebb::detail {

/// Turns the exception that is being handled into a fault.
[[noreturn]] void raise_host_exception(const char* name, Site site);
[[noreturn]] void raise_host_flaw(const char* name, Site site, const std::string& flaw);

/// Calls an `extern fn`.
template <class Result, class... Parameters>
Result call_host(const char* name, Site site, Result (*function)(Parameters...),
                 std::type_identity_t<Parameters>... arguments) {
  const auto call = [&] {
    try {
      return function(arguments...);
    } catch (...) {
      raise_host_exception(name, site);
    }
  };
  if constexpr (std::is_void_v<Result> || std::is_arithmetic_v<Result>) {
    return call();
  } else {
    Result result = call();
    if (const std::string flaw = detail::first_flaw(result); !flaw.empty()) raise_host_flaw(name, site, flaw);
    return result;
  }
}

}  // namespace ebb::detail
