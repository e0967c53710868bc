// sin and cos. An angle is split into a whole number of arcs of pi/64, whose sines are in a table, and a small rest.
// The order of every operation is part of the result.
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

__extension__ using Wide = unsigned __int128;

constexpr int arc_bits = 7;
constexpr std::size_t arcs = std::size_t{1} << arc_bits;  // In a turn.
constexpr std::size_t quarter_turn = arcs / 4;
constexpr DoubleDouble pi{0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};
constexpr DoubleDouble arc = (pi + pi) / arcs;

constexpr DoubleDouble sine_by_series(DoubleDouble angle) {
  const DoubleDouble square = angle * angle;
  DoubleDouble sum{1};
  for (int n = 32; n > 0; n -= 2) sum = DoubleDouble{1} + sum * square / (-n * (n + 1));
  return sum * angle;
}

/// sin(i * arc), with 26 bits in each high part.
constexpr std::array<DoubleDouble, arcs> sines = [] {
  std::array<DoubleDouble, arcs> table{};
  for (std::size_t i = 1; i <= quarter_turn; ++i) {
    const DoubleDouble angle = arc * DoubleDouble{static_cast<double>(i)};
    const DoubleDouble sine = i == quarter_turn ? DoubleDouble{1} : with_short_high(sine_by_series(angle), 26);
    table[i] = table[arcs / 2 - i] = sine;
    table[arcs / 2 + i] = table[arcs - i] = -sine;
  }
  return table;
}();

/// Most significant word first. The first word is the whole part.
using FixedPoint = std::array<std::uint64_t, 21>;

constexpr void scale(FixedPoint& number, std::uint64_t numerator, std::uint64_t denominator) {
  Wide carry = 0;
  for (std::size_t i = number.size(); i-- > 0; carry >>= 64) {
    carry += Wide{number[i]} * numerator;
    number[i] = static_cast<std::uint64_t>(carry);
  }
  for (std::uint64_t& word : number) {
    carry = carry << 64 | word;
    word = static_cast<std::uint64_t>(carry / denominator);
    carry %= denominator;
  }
}

/// 1 / (2 pi), from Ramanujan's series 16 / pi = sum of (42n + 5) * choose(2n, n)^3 / 4096^n. A term gives six bits.
constexpr FixedPoint turns_per_radian = [] {
  FixedPoint sum{};
  for (std::uint64_t n = 220; n-- > 0;) {
    scale(sum, (2 * n + 1) * (2 * n + 1) * (2 * n + 1), 512 * (n + 1) * (n + 1) * (n + 1));
    sum[0] += 42 * n + 5;
  }
  scale(sum, 1, 32);
  return sum;
}();

/// count * arc + rest, give or take whole turns.
struct Angle {
  std::size_t count;
  DoubleDouble rest;
};

/// Payne and Hanek's reduction, for x from 2^-12 up. With x = significand * 2^exponent, the bits of 1 / (2 pi) before
/// the exponent's place give only whole turns, and 192 after it are enough: no double lies within 2^-62 of a zero of
/// sin or cos other than 0.
[[gnu::noinline]] Angle reduce_exactly(double x) {
  const auto bits = std::bit_cast<std::uint64_t>(x);
  const std::uint64_t significand = (bits << 12 >> 12) | std::uint64_t{1} << 52;
  const std::size_t first_bit = (bits >> 52) + 64 - 1075;
  const auto partial_product = [&](std::size_t word) {
    const std::size_t i = first_bit / 64 + word;
    const Wide pair = Wide{turns_per_radian[i]} << 64 | turns_per_radian[i + 1];
    return (pair << first_bit % 64 >> 64) * significand;
  };
  const Wide turns = (partial_product(0) << 64) + partial_product(1) + (partial_product(2) >> 64);  // Times 2^128.

  constexpr int rest_bits = 128 - arc_bits;
  const Wide count = (turns + (Wide{1} << (rest_bits - 1))) >> rest_bits;
  const Wide signed_rest = turns - (count << rest_bits);
  const bool negative = signed_rest >> 127 != 0;
  const Wide rest = negative ? -signed_rest : signed_rest;

  // Pieces of 41 bits convert exactly.
  const auto piece = [&](int shift) {
    return static_cast<double>(static_cast<std::uint64_t>(rest >> shift) << 23 >> 23);
  };
  const DoubleDouble fraction = exact_sum(piece(82) * 0x1p-39, piece(41) * 0x1p-80) + DoubleDouble{piece(0) * 0x1p-121};
  const DoubleDouble radians = fraction * arc;
  return {static_cast<std::size_t>(count), negative ? -radians : radians};
}

/// `x` is finite and not negative.
Angle reduce_angle(double x) {
  if (x >= 0x1p20) return reduce_exactly(x);
  // Cody and Waite's reduction. The count has at most 25 bits, so its products with the first two parts are exact.
  constexpr double first = leading_bits(arc.high, 28);
  constexpr DoubleDouble others = with_short_high(exact_sum(arc.high - first, arc.low), 28);
  const double count = nearest_integer(x * (1 / arc.high));
  const DoubleDouble rough = exact_sum(x - count * first, -count * others.high);
  // The rest is off by up to 2^-84, which matters only if nearly everything cancelled.
  if (magnitude(rough.high) < 0x1p-20 && count != 0) return reduce_exactly(x);
  return {static_cast<std::size_t>(static_cast<std::int64_t>(count)),
          ordered_sum(rough.high, rough.low - count * others.low)};
}

/// sin(a + r) = sin a + r cos a + (cos r - 1) sin a + (sin r - r) cos a.
double sine_of(std::size_t count, DoubleDouble rest) {
  const DoubleDouble& sine = sines[count % arcs];
  const DoubleDouble& cosine = sines[(count + quarter_turn) % arcs];
  const double r = rest.high;
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double cos_tail = r2 * ((-1.0 / 2 + r2 * (1.0 / 24)) + r4 * (-1.0 / 720 + r2 * (1.0 / 40320)));
  const double sin_tail = r * r2 * ((-1.0 / 6 + r2 * (1.0 / 120)) + r4 * (-1.0 / 5040 + r2 * (1.0 / 362880)));

  const DoubleDouble short_rest = with_short_high(rest, 26);
  const DoubleDouble lead = ordered_sum(sine.high, cosine.high * short_rest.high);
  const double small = (lead.low + sine.low) + (cosine.high * short_rest.low + cosine.low * r);
  return lead.high + (small + ((sine.high + sine.low) * cos_tail + (cosine.high + cosine.low) * sin_tail));
}

}  // namespace

double sin(double x) {
  if (!std::isfinite(x)) return std::numeric_limits<double>::quiet_NaN();
  if (magnitude(x) < 0x1p-27) return x;  // Correctly rounded, and it keeps the sign of a zero.
  const Angle angle = reduce_angle(magnitude(x));
  const double sine = sine_of(angle.count, angle.rest);
  return x < 0 ? -sine : sine;
}

double cos(double x) {
  if (!std::isfinite(x)) return std::numeric_limits<double>::quiet_NaN();
  const Angle angle = reduce_angle(magnitude(x));
  return sine_of(angle.count + quarter_turn, angle.rest);
}

}  // namespace ebb::detail
