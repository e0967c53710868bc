// What saving and restoring state adds to each event: equations 6.2 to 6.5 of Piccione's thesis, "On Techniques to
// Handle Risk in Speculative Parallel Discrete-Event Simulation". Times are in seconds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ebb::detail {

/// An exponential moving average. It is zero until it has a sample.
class Average {
 public:
  static constexpr double smoothing = 0.125;

  void add(double sample) { value_ = is_known() ? value_ + smoothing * (sample - value_) : sample; }
  [[nodiscard]] bool is_known() const { return value_ >= 0; }
  [[nodiscard]] double value() const { return std::max(value_, 0.0); }
  [[nodiscard]] double value_or(const Average& other) const { return is_known() ? value_ : other.value(); }

 private:
  double value_ = -1;
};

/// One way to save an entity. Reverse handlers are a way with an interval of one.
struct Costs {
  /// Checkpoints any further apart would hold up the collection of fossils.
  static constexpr std::uint32_t interval_cap = 40;

  double save = 0;
  /// Of going back to what was saved, with `restore` if that is only the core.
  double load = 0;
  /// Of running one event again silently.
  double replay = 0;
  /// Rollbacks for each event.
  double rollback_chance = 0;
  std::uint32_t interval_max = interval_cap;

  /// The events from one checkpoint to the next.
  [[nodiscard]] std::uint32_t interval() const {
    const double risk = rollback_chance * replay;
    if (2 * save >= risk * interval_max * interval_max) return interval_max;
    return std::max(1U, static_cast<std::uint32_t>(std::ceil(std::sqrt(2 * save / risk))));
  }

  [[nodiscard]] double overhead() const {
    const double events = interval();
    return save / events + rollback_chance * (load + replay * (events - 1) / 2);
  }
};

/// Accuracy is given up only for a clear gain.
inline bool approximation_pays(const Costs& precise, const Costs& approximate) {
  constexpr double threshold = 1.2;
  return precise.overhead() > threshold * approximate.overhead();
}

}  // namespace ebb::detail
