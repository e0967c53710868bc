// What a delay can be, for inferring lookahead. The compiler folds these, and generated code finishes the sum once the
// parameters are known.
//
// Rounding never reverses an order, so the model's own operation on the ends of two intervals bounds its result.
#pragma once

#include <limits>

namespace ebb::detail {

struct Interval {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  static constexpr Interval any() { return {-infinity, infinity, true}; }
  /// Holds nothing, until something is added.
  static constexpr Interval none() { return {infinity, -infinity, false}; }
  void add(double value);
  /// What was added, or anything if nothing was.
  [[nodiscard]] Interval closed() const { return low <= high ? *this : any(); }

  bool operator==(const Interval&) const = default;

  double low;
  double high;
  /// `min` and `max` pass over a NaN, so it could hide a small value.
  bool can_be_nan = false;
};

/// Those of one operand ignore the second.
namespace intervals {
Interval either(Interval a, Interval b);
Interval sum(Interval a, Interval b);
Interval difference(Interval a, Interval b);
Interval product(Interval a, Interval b);
Interval quotient(Interval a, Interval b);
Interval lesser(Interval a, Interval b);
Interval greater(Interval a, Interval b);
Interval power(Interval a, Interval b);
/// A draw from `a` to `b`.
Interval between(Interval a, Interval b);
/// How far after now a time is, if it is `a` after now and then `b` is added. It rounds twice, so only one counts.
Interval later(Interval a, Interval b);
Interval magnitude(Interval a, Interval /*unused*/ = {});
Interval root(Interval a, Interval /*unused*/ = {});
Interval exponent(Interval a, Interval /*unused*/ = {});
Interval floor(Interval a, Interval /*unused*/ = {});
Interval ceil(Interval a, Interval /*unused*/ = {});
Interval round(Interval a, Interval /*unused*/ = {});
/// As an integer, or as an f32.
Interval whole(Interval a, Interval /*unused*/ = {});
Interval single(Interval a, Interval /*unused*/ = {});
}  // namespace intervals

}  // namespace ebb::detail
