#include "program/explore/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace ebb::detail {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// Welford's sums, which are exactly zero for equal values.
struct Moments {
  void add(double value, double weight = 1) {
    count += weight;
    const double step = value - mean;
    mean += step * (weight / count);
    squares += weight * step * (value - mean);
  }

  double count = 0;
  double mean = 0;
  double squares = 0;
};

/// The chance that |t| is below `sqrt(freedom) * tan(angle)`. For whole degrees of freedom the series is finite.
double student_within(double angle, std::uint64_t freedom) {
  const double cosine = std::cos(angle);
  const bool is_odd = freedom % 2 != 0;
  double sum = 0;
  double term = is_odd ? cosine : 1;
  for (std::uint64_t power = is_odd ? 1 : 0; power + 2 <= freedom; power += 2) {
    sum += term;
    term *= cosine * cosine * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  return is_odd ? (angle + std::sin(angle) * sum) * 2 / std::numbers::pi : std::sin(angle) * sum;
}

}  // namespace

double student_95(std::uint64_t degrees_of_freedom) {
  double low = 0;
  double high = std::numbers::pi / 2;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (student_within(middle, degrees_of_freedom) < 0.95 ? low : high) = middle;
  }
  return std::sqrt(static_cast<double>(degrees_of_freedom)) * std::tan(low);
}

Estimate estimate(std::span<const std::vector<double>> groups) {
  Moments seeds;
  Moments weighted;
  Moments last;
  double within_squares = 0;
  double squared_sizes = 0;
  for (const std::vector<double>& group : groups) {
    Moments own;
    for (const double value : group) {
      if (std::isfinite(value)) own.add(value);
    }
    if (own.count == 0) continue;
    seeds.add(own.mean);
    weighted.add(own.mean, own.count);
    within_squares += own.squares;
    squared_sizes += own.count * own.count;
    last = own;
  }
  const double runs = weighted.count;
  Estimate result{
      static_cast<std::uint64_t>(runs), runs > 0 ? seeds.mean : unknown, unknown, unknown, unknown, unknown, unknown};
  if (runs < 2) return result;

  const Moments& independent = seeds.count > 1 ? seeds : last;
  result.sd = std::sqrt(independent.squares / (independent.count - 1));
  const double margin =
      student_95(static_cast<std::uint64_t>(independent.count) - 1) * result.sd / std::sqrt(independent.count);
  result.low = result.mean - margin;
  result.high = result.mean + margin;
  if (runs == seeds.count) return result;

  const double within = within_squares / (runs - seeds.count);
  result.tie_sd = std::sqrt(within);
  if (seeds.count == 1) return result;
  const double group_size = (runs - squared_sizes / runs) / (seeds.count - 1);
  const double between = std::max(0.0, (weighted.squares / (seeds.count - 1) - within) / group_size);
  result.sd = std::sqrt(within + between);
  result.tie_share = within > 0 ? within / (within + between) : 0;
  return result;
}

}  // namespace ebb::detail
