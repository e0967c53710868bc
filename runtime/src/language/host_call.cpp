#include "ebb/detail/language/host_call.hpp"

#include <exception>

namespace ebb::detail {

void raise_host_exception(const char* name, Site site) {
  try {
    throw;
  } catch (const std::exception& error) {
    throw RaisedFault{site, fmt::format("extern fn '{}' threw: {}", name, error.what())};
  } catch (...) {
    throw RaisedFault{site, fmt::format("extern fn '{}' threw something that is not a std::exception", name)};
  }
}

void raise_host_flaw(const char* name, Site site, const std::string& flaw) {
  throw RaisedFault{site, with_flaw(fmt::format("extern fn '{}' returned a bad value", name), flaw)};
}

}  // namespace ebb::detail
