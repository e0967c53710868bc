#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ebb::detail {

/// What some runs say of one statistic. Whatever they cannot say is NaN.
struct Estimate {
  std::uint64_t runs = 0;
  double mean;
  /// The 95% confidence interval of the mean.
  double low;
  double high;
  /// The standard deviation of one run, and that among runs that differ only in their tie seeds.
  double sd;
  double tie_sd;
  /// The second's share of the variance.
  double tie_share;
};

/// Each group holds one seed's values, one for each tie seed. Values that are not finite are left out.
///
/// Runs of one seed are not independent, so the interval is Student's over the seeds' means. With one seed it is over
/// that seed's runs. The variance is split by a one-way analysis with random effects.
Estimate estimate(std::span<const std::vector<double>> groups);

/// The bound within which Student's t lies with probability 0.95.
double student_95(std::uint64_t degrees_of_freedom);

}  // namespace ebb::detail
