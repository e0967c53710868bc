#pragma once

#include <stdexcept>

namespace ebb {

/// The base of everything that Ebb throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad parameter, option or call. The simulation, if it exists, is still usable.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// The first fault in event order. The message gives the source position, entity, event and time.
class Fault : public Error {
 public:
  using Error::Error;
};

/// Memory, stack or threads ran out, or a write failed.
class ResourceError : public Error {
 public:
  using Error::Error;
};

}  // namespace ebb
