#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

namespace ebb::detail {

/// A reduction over some workers that is repeated, and never makes one wait. `Report` has `merge`, and its default
/// value changes nothing.
template <class Report>
class Rounds {
 public:
  explicit Rounds(unsigned workers) : lines_(workers) {}

  /// Rounds count from 1. A worker reports once it has seen the round before end.
  void report(unsigned worker, std::uint64_t round, const Report& report) {
    Line& line = lines_[worker][round % 2];
    line.report = report;
    // Release: whoever sees this report must also see all that the worker did before it.
    line.round.store(round, std::memory_order_release);
  }

  /// The reports combined, once all are in.
  [[nodiscard]] std::optional<Report> result(std::uint64_t round) const {
    Report all;
    for (const auto& lines : lines_) {
      const Line& line = lines[round % 2];
      if (line.round.load(std::memory_order_acquire) != round) return std::nullopt;
      all.merge(line.report);
    }
    return all;
  }

 private:
  struct alignas(64) Line {
    Report report;
    std::atomic<std::uint64_t> round = 0;
  };

  // Two lines for each worker suffice: it overwrites round r only after everyone has reported r + 1, and so read r.
  std::vector<std::array<Line, 2>> lines_;
};

}  // namespace ebb::detail
