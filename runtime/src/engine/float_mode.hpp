#pragma once

#include <cfenv>

namespace ebb::detail {

/// While it lives, this thread and any that it starts round to nearest, keep subnormal numbers and trap nothing. A host
/// may have chosen otherwise, if only by linking with -ffast-math.
class DefaultFloatMode {
 public:
  DefaultFloatMode() {
    fegetmode(&hosts_);
    fesetmode(FE_DFL_MODE);
  }
  DefaultFloatMode(const DefaultFloatMode&) = delete;
  DefaultFloatMode& operator=(const DefaultFloatMode&) = delete;
  ~DefaultFloatMode() { fesetmode(&hosts_); }

 private:
  femode_t hosts_{};
};

}  // namespace ebb::detail
