#include "ebb/detail/model/interval.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ebb::detail {

void Interval::add(double value) {
  can_be_nan |= std::isnan(value);
  low = std::fmin(low, value);
  high = std::fmax(high, value);
}

namespace intervals {
namespace {

constexpr double unbounded = Interval::infinity;

bool is_wild(Interval a) { return a.can_be_nan || std::isinf(a.low) || std::isinf(a.high); }

Interval checked(double low, double high, Interval a, Interval b) {
  return {std::isnan(low) ? -unbounded : low, std::isnan(high) ? unbounded : high, is_wild(a) || is_wild(b)};
}

/// Zero times infinity and the like stand for values near that corner, which the other corners and zero cover.
Interval of_corners(std::array<double, 4> corners, Interval a, Interval b) {
  for (double& corner : corners) corner = std::isnan(corner) ? 0 : corner;
  return checked(std::ranges::min(corners), std::ranges::max(corners), a, b);
}

Interval passing_over_nan(Interval result, Interval a, Interval b) {
  if (a.can_be_nan) result = either(result, b);
  if (b.can_be_nan) result = either(result, a);
  return {result.low, result.high, a.can_be_nan && b.can_be_nan};
}

}  // namespace

Interval either(Interval a, Interval b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high), a.can_be_nan || b.can_be_nan};
}

Interval sum(Interval a, Interval b) { return checked(a.low + b.low, a.high + b.high, a, b); }

Interval difference(Interval a, Interval b) { return checked(a.low - b.high, a.high - b.low, a, b); }

Interval product(Interval a, Interval b) {
  return of_corners({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high}, a, b);
}

Interval quotient(Interval a, Interval b) {
  if (b.low <= 0 && b.high >= 0) return Interval::any();  // Zero has two signs.
  return of_corners({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high}, a, b);
}

Interval lesser(Interval a, Interval b) {
  return passing_over_nan({std::min(a.low, b.low), std::min(a.high, b.high)}, a, b);
}

Interval greater(Interval a, Interval b) {
  return passing_over_nan({std::max(a.low, b.low), std::max(a.high, b.high)}, a, b);
}

Interval power(Interval a, Interval b) {
  if (a.low <= 0) return Interval::any();
  return {a.low >= 1 && b.low >= 0 ? 1.0 : 0.0, unbounded, a.can_be_nan || b.can_be_nan};
}

Interval between(Interval a, Interval b) { return {a.low, std::max(a.low, b.high)}; }

Interval later(Interval a, Interval b) {
  if (a.low < 0 || b.low < 0) return Interval::any();
  return {std::max(a.low, b.low), unbounded, a.can_be_nan || b.can_be_nan};
}

Interval magnitude(Interval a, Interval /*unused*/) {
  return {std::max({0.0, a.low, -a.high}), std::max(-a.low, a.high), a.can_be_nan};
}

Interval root(Interval a, Interval /*unused*/) {
  return {std::sqrt(std::max(a.low, 0.0)), std::sqrt(std::max(a.high, 0.0)), a.can_be_nan || a.low < 0};
}

Interval exponent(Interval a, Interval /*unused*/) { return {a.low >= 0 ? 1.0 : 0.0, unbounded, a.can_be_nan}; }

Interval floor(Interval a, Interval /*unused*/) { return {std::floor(a.low), std::floor(a.high), a.can_be_nan}; }

Interval ceil(Interval a, Interval /*unused*/) { return {std::ceil(a.low), std::ceil(a.high), a.can_be_nan}; }

Interval round(Interval a, Interval /*unused*/) { return {std::round(a.low), std::round(a.high), a.can_be_nan}; }

// Beyond 2^52 a double may not hold an integer's exact quotient. Overflow is a fault, so 2^64 bounds the rest.
Interval whole(Interval a, Interval /*unused*/) {
  constexpr double exact = 0x1p52;
  return {a.low < -exact ? -0x1p64 : std::trunc(std::min(a.low, exact)) + 0.0,
          a.high > exact ? 0x1p64 : std::trunc(std::max(a.high, -exact))};
}

Interval single(Interval a, Interval /*unused*/) {
  constexpr double most = std::numeric_limits<float>::max();
  return {a.low < -most ? -unbounded : static_cast<float>(std::min(a.low, most)),
          a.high > most ? unbounded : static_cast<float>(std::max(a.high, -most)), a.can_be_nan};
}

}  // namespace intervals
}  // namespace ebb::detail
