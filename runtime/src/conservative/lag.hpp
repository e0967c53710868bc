#pragma once

#include <algorithm>
#include <cstdint>

namespace ebb::detail {

/// How far past the earliest event any worker may run, however much lookahead there is. That bounds the output and the
/// events that wait for a slow worker, and the time that a halt takes. It follows the density of events.
class Lag {
 public:
  /// From a time, which it always changes.
  [[nodiscard]] double after(double time) const { return time + std::max(span_, time * 0x1p-40); }

  /// So many events have committed by about this time. A span should hold about `target` of them.
  void observe(double time, std::uint64_t committed, std::uint64_t target) {
    const auto events = static_cast<double>(committed - committed_);
    const double elapsed = std::max(0.0, time - time_);
    // A gap between events says nothing of those after it, so the span grows by steps.
    if (events < static_cast<double>(target)) {
      span_ = std::clamp(2 * elapsed, span_, 4 * span_);
      return;
    }
    span_ = std::clamp(elapsed * static_cast<double>(target) / events, std::max(span_ / 16, span_min), 4 * span_);
    time_ = time;
    committed_ = committed;
  }

 private:
  static constexpr double span_min = 1e-200;

  double span_ = 1e-15;
  double time_ = 0;
  std::uint64_t committed_ = 0;
};

}  // namespace ebb::detail
