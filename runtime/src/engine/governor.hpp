// Chooses the number of threads for the automatic engine, by trying.
//
// It stays at one width, and now and then *probes* a neighbouring one and keeps whichever commits events faster. A
// probe may lose only what has been saved up: a small share of the time since the last. So a model that cannot gain
// loses almost nothing, however slow it is on threads, and a probe that is not losing may run long enough to be sure.
#pragma once

#include <cstdint>

namespace ebb::detail {

class Governor {
 public:
  /// Totals since the simulation began.
  struct Sample {
    double seconds = 0;
    double busy_seconds = 0;
    std::uint64_t committed = 0;
    std::uint64_t rolled_back = 0;
  };

  /// `regroup_seconds` is a guess at the time that changing the width takes.
  Governor(unsigned width, unsigned width_max, double regroup_seconds, const Sample& start);

  /// The width that the run should have.
  [[nodiscard]] unsigned width() const { return probe_ != 0 ? probe_ : home_; }

  /// Only while the run has that width.
  void observe(const Sample& now);
  void regrouped(const Sample& now, double seconds_taken);
  /// The run has paused for some other reason, so the time since the last sample says nothing about its speed.
  void disturbed(const Sample& now);

 private:
  /// How long a rate must be measured to be trusted. Many pending events make for long waves.
  [[nodiscard]] double sure_seconds() const;
  void observe_home(const Sample& now);
  void observe_probe(const Sample& now);

  unsigned home_;
  unsigned width_max_;
  /// Zero unless a probe is under way.
  unsigned probe_ = 0;
  bool widen_next_ = true;
  double regroup_seconds_;

  /// Rates are measured from `mark_`, which moves up to `next_mark_` as the run goes on.
  Sample mark_;
  Sample next_mark_;
  /// When the run took its present width.
  Sample arrival_;
  /// When the last pause ended.
  double resumed_ = 0;
  bool has_moved_ = false;
  double home_rate_ = 0;
  /// What the probe under way may lose, in seconds.
  double allowance_ = 0;
  /// How many probes in a row have lost. Each makes the next come later.
  unsigned confirmations_ = 0;
};

}  // namespace ebb::detail
