// Arithmetic on unevaluated sums of two doubles, good to about 104 bits. Every step relies on each operation being
// rounded by itself, so a build that contracts a product and a sum into one instruction gets different bits.
#pragma once

#include <bit>
#include <cstdint>

namespace ebb::detail {

struct DoubleDouble {
  double high;
  double low = 0;
};

constexpr double magnitude(double x) { return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) << 1 >> 1); }

/// `x` cut to its first `count` significant bits. Products of such short numbers are exact.
constexpr double leading_bits(double x, int count) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) >> (53 - count) << (53 - count));
}

/// The integer nearest to `x`, for |x| below 2^51: the sum has no room for a fraction.
constexpr double nearest_integer(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

/// Exact if `larger` is zero or at least as large in magnitude as `smaller`.
constexpr DoubleDouble ordered_sum(double larger, double smaller) {
  const double sum = larger + smaller;
  return {sum, (larger - sum) + smaller};
}

/// Knuth's two-sum.
constexpr DoubleDouble exact_sum(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/// Veltkamp's split into two halves of 26 bits, for |x| below 2^996.
constexpr DoubleDouble halves(double x) {
  const double scaled = x * (0x1p27 + 1);
  const double high = scaled - (scaled - x);
  return {high, x - high};
}

/// Dekker's product.
constexpr DoubleDouble exact_product(double a, double b) {
  const DoubleDouble x = halves(a);
  const DoubleDouble y = halves(b);
  const double product = a * b;
  return {product, (((x.high * y.high - product) + x.high * y.low) + x.low * y.high) + x.low * y.low};
}

constexpr DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }

/// The error is relative to the larger operand, not to the result.
constexpr DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble sum = exact_sum(a.high, b.high);
  return ordered_sum(sum.high, sum.low + (a.low + b.low));
}

constexpr DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble product = exact_product(a.high, b.high);
  return ordered_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

constexpr DoubleDouble operator/(DoubleDouble a, double b) {
  const double quotient = a.high / b;
  const DoubleDouble covered = exact_product(quotient, b);
  return ordered_sum(quotient, (((a.high - covered.high) - covered.low) + a.low) / b);
}

/// The same value with only `count` significant bits in `high`.
constexpr DoubleDouble with_short_high(DoubleDouble a, int count) {
  const double high = leading_bits(a.high, count);
  return {high, (a.high - high) + a.low};
}

}  // namespace ebb::detail
