// Chooses the number of threads and the protocol for the automatic engine, by trying.
//
// It stays at one setting, and now and then *probes* a neighbouring one and keeps whichever commits events faster. A
// probe may lose only what has been saved up: a small share of the time since the last. So a model that cannot gain
// loses almost nothing, however slow it is on threads, and a probe that is not losing may run long enough to be sure.
#pragma once

#include <cstdint>
#include <optional>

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

  struct Setting {
    bool operator==(const Setting&) const = default;

    unsigned width = 0;
    /// Never with one thread.
    bool is_conservative = false;
  };

  struct Choices {
    unsigned width_min;
    unsigned width_max;
    bool has_lookahead;
  };

  /// `regroup_seconds` is a guess at the time that changing the setting takes.
  Governor(Setting first, Choices choices, double regroup_seconds, const Sample& start);

  /// The setting that the run should have.
  [[nodiscard]] Setting setting() const { return probe_.value_or(home_); }

  /// Only while the run has that setting.
  void observe(const Sample& now);
  void regrouped(const Sample& now, double seconds_taken);
  /// The run has paused for some other reason, so the time since the last sample says nothing about its speed.
  void disturbed(const Sample& now);

 private:
  /// How long a rate must be measured to be trusted. Many pending events make for long waves.
  [[nodiscard]] double sure_seconds() const;
  void observe_home(const Sample& now);
  void observe_probe(const Sample& now);

  Setting next_probe(bool is_suspect);

  Setting home_;
  Choices choices_;
  std::optional<Setting> probe_;
  /// Where there is a choice of protocol, every other probe is of that.
  bool switch_next_ = true;
  bool widen_next_ = true;
  double regroup_seconds_;

  /// Rates are measured from `mark_`, which moves up to `next_mark_` as the run goes on.
  Sample mark_;
  Sample next_mark_;
  /// When the run took its present setting.
  Sample arrival_;
  /// When the last pause ended.
  double resumed_ = 0;
  bool has_moved_ = false;
  double home_rate_ = 0;
  /// For how long the rate has been far from that.
  std::optional<double> changed_since_;
  /// What the probe under way may lose, in seconds.
  double allowance_ = 0;
  /// How many probes in a row have lost. Each makes the next come later.
  unsigned confirmations_ = 0;
};

}  // namespace ebb::detail
