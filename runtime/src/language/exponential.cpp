// exp, log and pow. Each works out a leading part exactly and a small correction approximately, so that the last
// addition makes nearly all of the error. The order of every operation is part of the result.
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "double_double.hpp"
#include "ebb/detail/language/math.hpp"

namespace ebb::detail {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double normal_min = std::numeric_limits<double>::min();
constexpr DoubleDouble ln2 = ordered_sum(LogReduction::ln2_high, LogReduction::ln2_low);

// Logarithms

/// 2 atanh((x - 1) / (x + 1)), for an x near 1 that is short enough to make both of those exact.
constexpr DoubleDouble log_by_series(double x) {
  DoubleDouble power = DoubleDouble{x - 1} / (x + 1);
  const DoubleDouble square = power * power;
  DoubleDouble sum{0};
  for (int n = 1; magnitude(power.high) > 0x1p-96; n += 2) {
    sum = sum + power / n;
    power = power * square;
  }
  return sum + sum;
}

constexpr std::array<LogReduction::Entry, 128> make_log_table() {
  std::array<LogReduction::Entry, 128> table{};
  for (std::uint64_t i = 0; i < table.size(); ++i) {
    const auto centre = std::bit_cast<double>(LogReduction::first_centre + (i << LogReduction::centre_shift));
    const DoubleDouble logarithm = log_by_series(centre);
    const double high = nearest_integer(logarithm.high * 0x1p42) * 0x1p-42;
    table[i] = {(1 - centre) / centre, high, (logarithm.high - high) + logarithm.low};
  }
  return table;
}

/// `x` is positive and finite.
LogReduction reduce(double x) {
  if (x >= normal_min) [[likely]] {
    return LogReduction(x);
  }
  LogReduction reduction(x * 0x1p52);
  reduction.exponent -= 52;
  return reduction;
}

/// log(x) to about 68 bits: pow turns its absolute error, times y, into a relative one.
DoubleDouble precise_log(double x) {
  const LogReduction reduction = reduce(x);
  const LogReduction::Entry& entry = *reduction.entry;

  // r = offset / centre = head + tail. The head is short, so its square and its product with the centre are exact.
  const double inverse = 1 + entry.inverse_less_one;
  const double head = leading_bits(reduction.offset * inverse, 26);
  const double tail = (reduction.offset - head * reduction.centre) * inverse;
  const double r = head + tail;
  const double r2 = r * r;
  const double higher = (1.0 / 5 - r * (1.0 / 6)) + r2 * ((1.0 / 7 - r * (1.0 / 8)) + r2 * (1.0 / 9));
  const double from_cube = r2 * r * ((1.0 / 3 - r * (1.0 / 4)) + r2 * higher);

  const DoubleDouble linear = ordered_sum(reduction.exponent * LogReduction::ln2_high + entry.log_high, head);
  const DoubleDouble quadratic = ordered_sum(linear.high, -0.5 * head * head);
  const double constant_low = reduction.exponent * LogReduction::ln2_low + entry.log_low;
  const double small = (linear.low + quadratic.low) + constant_low + (tail - tail * (head + 0.5 * tail));
  return ordered_sum(quadratic.high, small + from_cube);
}

// Exponentials

constexpr int step_bits = 7;
constexpr std::size_t steps = std::size_t{1} << step_bits;  // In a doubling.
constexpr DoubleDouble step_width = ln2 / steps;

/// Beyond this, in either direction, the result is zero or infinite.
constexpr double exp_argument_max = 746;

/// 2^(i / steps).
constexpr std::array<DoubleDouble, steps> powers_of_two = [] {
  DoubleDouble ratio{1};
  for (int n = 12; n > 0; --n) ratio = DoubleDouble{1} + ratio * step_width / n;
  std::array<DoubleDouble, steps> powers{DoubleDouble{1}};
  for (std::size_t i = 1; i < steps; ++i) powers[i] = powers[i - 1] * ratio;
  return powers;
}();

/// `exponent` is that of a normal number.
double two_to(std::int64_t exponent) {
  return std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
}

/// (high + low) * 2^exponent, rounded once, where that may overflow or be subnormal.
[[gnu::cold]] double scale_extreme(double high, double low, std::int64_t exponent) {
  if (exponent > 0) return (high + low) * two_to(exponent - 64) * 0x1p64;
  const double scale = two_to(exponent + 1022);
  const double multiple = (high + low) * scale;  // Of the least normal number.
  if (multiple >= 1) return multiple * normal_min;
  // Doubles from 1 to 2 are spaced as the subnormals are in this unit, so adding 1 rounds at the right bit.
  const DoubleDouble lifted = exact_sum(1, high * scale);
  return ((lifted.high + (lifted.low + low * scale)) - 1) * normal_min;
}

/// exp(x + excess), where |x| <= exp_argument_max and the excess is about a rounding error of x.
double exp_in_range(double x, double excess) {
  constexpr DoubleDouble short_step = with_short_high(step_width, 35);  // The count of steps takes the other 18 bits.
  const double count = nearest_integer(x * (1 / step_width.high));
  const double r = (x - count * short_step.high) + (excess - count * short_step.low);
  const double r2 = r * r;
  const double growth = r + r2 * ((1.0 / 2 + r * (1.0 / 6)) + r2 * ((1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720)));

  const auto whole_count = static_cast<std::int64_t>(count);
  const DoubleDouble& power = powers_of_two[static_cast<std::size_t>(whole_count) % steps];
  const std::int64_t exponent = whole_count >> step_bits;
  const double low = power.low + power.high * growth;
  if (exponent < -1021 || exponent > 1022) return scale_extreme(power.high, low, exponent);
  return (power.high + low) * two_to(exponent);
}

// Powers

/// `x` is neither negative nor NaN, and `y` is neither zero nor NaN.
double pow_of_magnitude(double x, double y) {
  if (x == 1) return 1;
  const double limit = (x > 1) == (y > 0) ? infinity : 0;
  if (x == 0 || x == infinity) return limit;
  const DoubleDouble logarithm = precise_log(x);
  if (magnitude(y * logarithm.high) > exp_argument_max) return limit;
  const DoubleDouble product = exact_product(y, logarithm.high);
  return exp_in_range(product.high, product.low + y * logarithm.low);
}

enum class Parity : std::uint8_t { even, odd, fractional };

Parity parity_of(double y) {
  if (magnitude(y) >= 0x1p53) return Parity::even;
  const auto whole = static_cast<std::int64_t>(y);
  if (static_cast<double>(whole) != y) return Parity::fractional;
  return whole % 2 == 0 ? Parity::even : Parity::odd;
}

}  // namespace

constinit const std::array<LogReduction::Entry, 128> LogReduction::table = make_log_table();

double exp(double x) {
  if (magnitude(x) <= exp_argument_max) return exp_in_range(x, 0);
  if (std::isnan(x)) return not_a_number;
  return x > 0 ? infinity : 0;
}

double log(double x) {
  if (x > 0 && x < infinity) return reduce(x).log();
  if (x == 0) return -infinity;
  return x == infinity ? infinity : not_a_number;
}

double pow(double x, double y) {
  if (y == 0 || x == 1) return 1;
  if (std::isnan(x) || std::isnan(y)) return not_a_number;
  if (y == 2) return x * x;  // The commonest power, and one that users expect to agree with the product.
  if (!std::signbit(x)) return pow_of_magnitude(x, y);
  const Parity parity = parity_of(y);
  if (parity == Parity::fractional && x != 0 && x != -infinity) return not_a_number;
  const double result = pow_of_magnitude(-x, y);
  return parity == Parity::odd ? -result : result;
}

}  // namespace ebb::detail
