#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "program/command_line.hpp"
#include "ties/ties.hpp"

namespace ebb::detail {

/// A parameter, and the values that it takes, as text.
struct Sweep {
  const Param* param;
  std::vector<std::string> values;
};

/// The runs of an exploration. They are numbered by point of the grid, then by seed, then by tie seed.
class Plan {
 public:
  static constexpr std::uint64_t runs_max = 1'000'000;

  /// Throws UsageError for a sweep that is malformed, or if there would be too many runs.
  Plan(std::span<const Param> params, const RunOptions& run);

  [[nodiscard]] std::size_t runs_per_point() const { return seeds * tie_seeds; }
  [[nodiscard]] std::size_t runs() const { return points * runs_per_point(); }
  /// One for each sweep. The last changes fastest.
  [[nodiscard]] std::vector<std::string> values_at(std::size_t point) const;
  [[nodiscard]] Options options_of(std::size_t run) const;
  /// Sets the swept parameters.
  void apply(std::size_t run) const;
  /// A shell command that makes just this run.
  [[nodiscard]] std::string command_for(std::size_t run) const;

  std::vector<Sweep> sweeps;
  std::size_t points = 1;
  std::size_t seeds;
  std::size_t tie_seeds;

 private:
  const RunOptions& run_;
};

}  // namespace ebb::detail
