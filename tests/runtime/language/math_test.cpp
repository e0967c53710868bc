#include "ebb/detail/language/math.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

#include <gtest/gtest.h>

#include "ebb/detail/language/random.hpp"
#include "ebb/detail/values/ordered_bits.hpp"
#include "runtime/language/special_values.hpp"

namespace ebb::detail {
namespace {

using Limits = std::numeric_limits<double>;

/// Tells zeros apart, but not NaNs.
bool identical(double a, double b) { return ordered_bits(a) == ordered_bits(b); }

double ulps(double value, long double exact) {
  const auto rounded = static_cast<double>(exact);
  if (!std::isfinite(value) || !std::isfinite(rounded)) return identical(value, rounded) ? 0 : inf;
  const int exponent = std::max(std::ilogb(exact), Limits::min_exponent - 1);
  return static_cast<double>(std::ldexp(std::fabs(value - exact), 52 - exponent));
}

/// Measures a function against the C library's long double one, and hashes its results. The arguments come from exact
/// operations alone, so that the hash is the same everywhere.
class Math : public testing::Test {
 protected:
  static constexpr int rounds = 20'000;

  double between(double low, double high) { return low + (high - low) * stream_.random(); }
  double any_positive() {
    return std::bit_cast<double>(1 + stream_.next() % std::bit_cast<std::uint64_t>(Limits::max()));
  }
  double near_zero() {
    const double value = between(-1, 1);
    return std::ldexp(value, -static_cast<int>(stream_.next() % 60));
  }

  void check(double x, double result, long double exact) {
    hash_ = RandomStream::mix(hash_ + ordered_bits(result));
    if (const double error = ulps(result, exact); error > worst_) {
      worst_ = error;
      worst_argument_ = x;
    }
  }

  void check_exp(double x) { check(x, detail::exp(x), std::exp(static_cast<long double>(x))); }
  void check_log(double x) { check(x, detail::log(x), std::log(static_cast<long double>(x))); }
  void check_pow(double x, double y) { check(x, detail::pow(x, y), std::pow(static_cast<long double>(x), y)); }
  void check_sin_and_cos(double x) {
    check(x, detail::sin(x), std::sin(static_cast<long double>(x)));
    check(x, detail::cos(x), std::cos(static_cast<long double>(x)));
  }

  /// Digests depend on the results, so a hash that differs is a broken build or a broken promise, never out of date.
  void expect_accurate_with_hash(std::uint64_t hash) const {
    // Where long double is just double, the reference has an error of its own.
    constexpr double bound = std::numeric_limits<long double>::digits > Limits::digits ? 0.53 : 2;
    EXPECT_LT(worst_, bound) << "at " << std::hexfloat << worst_argument_;
    EXPECT_EQ(hash_, hash);
  }

 private:
  RandomStream stream_{1};
  std::uint64_t hash_ = 0;
  double worst_ = 0;
  double worst_argument_ = 0;
};

TEST_F(Math, ExpIsAccurateAndPinned) {
  for (int i = 0; i < rounds; ++i) {
    for (const double x : {between(-750, 712), between(-746, -707), between(709.7, 709.8), near_zero()}) check_exp(x);
  }
  expect_accurate_with_hash(0x9a8c0d582c2ba27dU);
}

TEST_F(Math, LogIsAccurateAndPinned) {
  for (int i = 0; i < rounds; ++i) {
    for (const double x : {any_positive(), between(0.5, 2), 1 + near_zero(), between(0, Limits::min())}) check_log(x);
  }
  for (const double x : {Limits::denorm_min(), Limits::min(), Limits::max()}) check_log(x);
  expect_accurate_with_hash(0xc975cb4f1a031790U);
}

TEST_F(Math, PowIsAccurateAndPinned) {
  for (int i = 0; i < rounds; ++i) {
    // The exponent spreads the results over the whole range, where errors in the logarithm weigh most.
    for (const double x : {any_positive(), between(0.5, 2), between(0.98, 1.02), 1 + near_zero()}) {
      check_pow(x, between(-750, 712) / detail::log(x));
    }
    const double negative = between(-10, 0);
    check_pow(negative, std::floor(between(-300, 300)));
  }
  expect_accurate_with_hash(0x829c59acc96e47efU);
}

TEST_F(Math, SinAndCosAreAccurateAndPinned) {
  for (int i = 0; i < rounds; ++i) {
    const double near_axis = i * (std::numbers::pi / 2);
    for (const double x : {between(-7, 7), between(-2e6, 2e6), near_zero(), any_positive(), near_axis}) {
      check_sin_and_cos(x);
    }
  }
  check_sin_and_cos(Limits::max());
  expect_accurate_with_hash(0xfd108c5fc975dd0eU);
}

TEST_F(Math, CosSurvivesTheWorstCancellation) {
  EXPECT_EQ(detail::cos(std::ldexp(6381956970095103.0, 797)), -0x1.14ae72e6ba22fp-61);
}

TEST_F(Math, ExpAtTheEdges) {
  EXPECT_EQ(detail::exp(0.0), 1);
  EXPECT_EQ(detail::exp(-0.0), 1);
  EXPECT_EQ(detail::exp(1.0), std::numbers::e);
  EXPECT_LT(detail::exp(709.782712893384), inf);
  EXPECT_EQ(detail::exp(std::nextafter(709.782712893384, inf)), inf);
  EXPECT_EQ(detail::exp(inf), inf);
  EXPECT_EQ(detail::exp(-745.13), Limits::denorm_min());
  for (const double x : {-745.14, -746.0, -1e300, -inf}) EXPECT_PRED2(identical, detail::exp(x), 0.0);
  EXPECT_PRED2(identical, detail::exp(nan), nan);
}

TEST_F(Math, LogAtTheEdges) {
  EXPECT_PRED2(identical, detail::log(1.0), 0.0);
  EXPECT_EQ(detail::log(std::numbers::e), 1);
  EXPECT_EQ(detail::log(2.0), std::numbers::ln2);
  EXPECT_EQ(detail::log(0.0), -inf);
  EXPECT_EQ(detail::log(-0.0), -inf);
  EXPECT_EQ(detail::log(inf), inf);
  for (const double x : {-Limits::denorm_min(), -1.0, -inf, nan}) EXPECT_PRED2(identical, detail::log(x), nan);
}

TEST_F(Math, SinAndCosAtTheEdges) {
  for (const double x : {0.0, -0.0, Limits::denorm_min(), -1e-300}) {
    EXPECT_PRED2(identical, detail::sin(x), x);
    EXPECT_EQ(detail::cos(x), 1);
  }
  EXPECT_EQ(detail::sin(std::numbers::pi / 2), 1);
  EXPECT_EQ(detail::cos(std::numbers::pi), -1);
  for (const double x : {inf, -inf, nan}) {
    EXPECT_PRED2(identical, detail::sin(x), nan);
    EXPECT_PRED2(identical, detail::cos(x), nan);
  }
}

TEST_F(Math, PowHasTheSpecialCasesOfC) {
  constexpr std::array sizes{0.0,          Limits::denorm_min(), 0.25,   0.5,    1.0,           2.0, 3.0, 4.5,
                             0x1p52 - 0.5, 0x1p53 - 1,           0x1p53, 0x1p63, Limits::max(), inf, nan};
  for (const double x_size : sizes) {
    for (const double y_size : sizes) {
      for (const double x : {x_size, -x_size}) {
        for (const double y : {y_size, -y_size}) {
          const double expected = std::pow(x, y);
          const double actual = detail::pow(x, y);
          const bool special = !std::isnormal(expected) || std::fabs(expected) == 1;
          EXPECT_TRUE(special ? identical(actual, expected) : ulps(actual, expected) <= 1) << x << " ^ " << y;
        }
      }
    }
  }
}

TEST_F(Math, PowIsExactWhereTheResultIsRepresentable) {
  for (int n = -1075; n <= 1024; ++n) ASSERT_EQ(detail::pow(2.0, n), std::ldexp(1.0, n)) << n;
  for (int base = 2; base < 200; ++base) {
    for (std::int64_t n = 1, power = base; power < std::int64_t{1} << 53; ++n, power *= base) {
      ASSERT_EQ(detail::pow(static_cast<double>(base), static_cast<double>(n)), static_cast<double>(power));
    }
    ASSERT_EQ(detail::pow(static_cast<double>(base * base), 0.5), base);
  }
  for (int i = 0; i < rounds; ++i) {
    const double x = any_positive();
    ASSERT_EQ(detail::pow(x, 1.0), x);
    ASSERT_EQ(detail::pow(-x, 1.0), -x);
  }
  EXPECT_EQ(detail::pow(Limits::max(), 1.0), Limits::max());
  EXPECT_EQ(detail::pow(10.0, 22.0), 1e22);
}

TEST_F(Math, SinglePrecisionRoundsTheDoubleResult) {
  EXPECT_EQ(detail::exp(1.0F), std::numbers::e_v<float>);
  EXPECT_EQ(detail::exp(89.0F), std::numeric_limits<float>::infinity());
  EXPECT_EQ(detail::log(10.0F), std::numbers::ln10_v<float>);
  EXPECT_EQ(detail::pow(2.0F, 0.5F), std::numbers::sqrt2_v<float>);
  EXPECT_EQ(detail::sin(1.0F), 0.8414709848F);
  EXPECT_EQ(detail::cos(1.0F), 0.5403023058F);
}

}  // namespace
}  // namespace ebb::detail
