#pragma once

#include <cstddef>
#include <string_view>

#include "diagnostics/diagnostics.hpp"

namespace ebb::compiler {

/// Bounds work that a short source can multiply. It counts steps, not time, so every machine accepts the same models.
class Budget {
 public:
  Budget(Diagnostics& diagnostics, std::string_view what, std::size_t limit)
      : diagnostics_(diagnostics), what_(what), limit_(limit) {}

  /// Gives up at `place` once the total is over the limit.
  void spend(std::size_t amount, Span place) {
    spent_ += amount;
    if (spent_ > limit_) diagnostics_.give_up(place, what_, limit_);
  }

 private:
  Diagnostics& diagnostics_;
  std::string_view what_;
  std::size_t limit_;
  std::size_t spent_ = 0;
};

}  // namespace ebb::compiler
