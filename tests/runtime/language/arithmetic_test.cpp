#include "ebb/detail/language/arithmetic.hpp"

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include <gtest/gtest.h>

#include "../values/samples.hpp"
#include "runtime/language/special_values.hpp"

namespace ebb::detail {
namespace {

using samples::here;
using samples::Kind;

constexpr std::int64_t i64_min = std::numeric_limits<std::int64_t>::min();
constexpr std::int64_t i64_max = std::numeric_limits<std::int64_t>::max();
constexpr std::uint64_t u64_max = std::numeric_limits<std::uint64_t>::max();

/// C++ promotes narrow operands to int, so these are the types where an overflow could slip through.
template <class T>
void expect_agreement_with_int(int low, int high) {
  const auto agrees = [](T (*operation)(T, T, Site), int a, int b, std::optional<int> exact) {
    const bool representable = exact && std::in_range<T>(*exact);
    try {
      const T result = operation(static_cast<T>(a), static_cast<T>(b), here);
      return representable && result == *exact;
    } catch (const RaisedFault&) {
      return !representable;
    }
  };
  for (int a = low; a <= high; ++a) {
    for (const int b : {low, low + 1, low / 2, low < 0 ? -1 : 3, 0, 1, 2, high / 2, high - 1, high}) {
      ASSERT_TRUE(agrees(add<T>, a, b, a + b)) << a << " + " << b;
      ASSERT_TRUE(agrees(subtract<T>, a, b, a - b)) << a << " - " << b;
      ASSERT_TRUE(agrees(multiply<T>, a, b, a * b)) << a << " * " << b;
      ASSERT_TRUE(agrees(divide<T>, a, b, b == 0 ? std::nullopt : std::optional(a / b))) << a << " / " << b;
    }
  }
}

TEST(Arithmetic, NarrowTypesFaultExactlyWhenTheResultDoesNotFit) {
  expect_agreement_with_int<std::int8_t>(-128, 127);
  expect_agreement_with_int<std::uint8_t>(0, 255);
}

TEST(Arithmetic, OverflowShowsItsOperands) {
  EXPECT_EQ(add(i64_max - 1, 1, here), i64_max);
  EXPECT_FAULT(add(i64_max, 1, here), "integer overflow: 9223372036854775807 + 1 does not fit in i64");
  EXPECT_FAULT(subtract(0U, 1, here), "integer overflow: 0 - 1 does not fit in u32");
  EXPECT_FAULT(multiply<std::uint16_t>(65535, 65535, here), "integer overflow: 65535 * 65535 does not fit in u16");
  EXPECT_FAULT(add<std::int8_t>(65, 66, here), "integer overflow: 65 + 66 does not fit in i8");
}

TEST(Arithmetic, DivisionTruncates) {
  EXPECT_EQ(divide(-7, 2, here), -3);
  EXPECT_EQ(detail::remainder(-7, 2, here), -1);
  EXPECT_EQ(detail::remainder(7, -2, here), 1);
  EXPECT_FAULT(divide(1, 0, here), "division by zero");
  EXPECT_FAULT(detail::remainder(1U, 0, here), "division by zero");
  EXPECT_FAULT(divide(i64_min, -1, here), "integer overflow: -9223372036854775808 / -1 does not fit in i64");
  EXPECT_FAULT(detail::remainder(i64_min, -1, here), "integer overflow: -9223372036854775808 % -1 does not fit in i64");
}

TEST(Arithmetic, NegationAndAbsoluteValue) {
  EXPECT_EQ(negate(i64_max, here), i64_min + 1);
  EXPECT_EQ(detail::abs(-5, here), 5);
  EXPECT_EQ(detail::abs(u64_max, here), u64_max);
  EXPECT_FALSE(std::signbit(detail::abs(-0.0, here)));
  EXPECT_FAULT(negate<std::int16_t>(-32768, here), "integer overflow: 0 - -32768 does not fit in i16");
  EXPECT_FAULT(detail::abs<std::int8_t>(-128, here), "integer overflow: 0 - -128 does not fit in i8");
}

TEST(Arithmetic, ShiftsDropBitsButCheckTheCount) {
  EXPECT_EQ(detail::shift_left<std::uint8_t>(0xff, 7, here), 0x80);
  EXPECT_EQ(detail::shift_left<std::int64_t>(-1, 63, here), i64_min);
  EXPECT_EQ(detail::shift_right(i64_min, 63U, here), -1);
  EXPECT_EQ(detail::shift_right(u64_max, std::int8_t{63}, here), 1U);
  EXPECT_FAULT(detail::shift_left<std::uint8_t>(1, 8, here), "cannot shift a value of 8 bits by 8");
  EXPECT_FAULT(detail::shift_right(1, std::int8_t{-1}, here), "cannot shift a value of 32 bits by -1");
  EXPECT_FAULT(detail::shift_left(1, std::uint64_t{1} << 32, here), "cannot shift a value of 32 bits by 4294967296");
}

TEST(Arithmetic, WrappingOperationsWrap) {
  EXPECT_EQ(wrapping_add(i64_max, 1), i64_min);
  EXPECT_EQ(wrapping_sub<std::uint8_t>(0, 1), 255);
  EXPECT_EQ(wrapping_mul<std::uint16_t>(65535, 65535), 1);
  EXPECT_EQ(wrapping_mul<std::int8_t>(-128, -1), -128);
}

TEST(Arithmetic, MinAndMaxIgnoreNanAndOrderZeros) {
  EXPECT_EQ(detail::min(-1, 1), -1);
  EXPECT_EQ(detail::max(u64_max, 1), u64_max);
  for (const auto& [a, b] : {std::pair{nan, 1.0}, std::pair{1.0, -nan}}) {
    EXPECT_EQ(detail::min(a, b), 1);
    EXPECT_EQ(detail::max(a, b), 1);
  }
  EXPECT_TRUE(std::isnan(detail::max(nan, nan)));
  for (const double zero : {0.0, -0.0}) {
    EXPECT_TRUE(std::signbit(detail::min(zero, -zero)));
    EXPECT_FALSE(std::signbit(detail::max(zero, -zero)));
  }
}

TEST(Conversion, BetweenIntegers) {
  EXPECT_EQ(convert<std::uint8_t>(255, here), 255);
  EXPECT_EQ(convert<std::int64_t>(std::int8_t{-128}, here), -128);
  EXPECT_EQ(convert<std::int8_t>(true, here), 1);
  EXPECT_FAULT(convert<std::uint8_t>(256, here), "256 does not fit in u8");
  EXPECT_FAULT(convert<std::uint64_t>(std::int8_t{-1}, here), "-1 does not fit in u64");
  EXPECT_FAULT(convert<std::int64_t>(u64_max, here), "18446744073709551615 does not fit in i64");
}

TEST(Conversion, FloatToIntegerTruncatesUpToTheBounds) {
  EXPECT_EQ(convert<std::uint8_t>(-0.99, here), 0);
  EXPECT_EQ(convert<std::uint8_t>(255.99F, here), 255);
  EXPECT_EQ(convert<std::int8_t>(-128.99, here), -128);
  EXPECT_EQ(convert<std::int64_t>(-0x1p63, here), i64_min);
  EXPECT_EQ(convert<std::int64_t>(0x1p63 - 1024, here), i64_max - 1023);
  EXPECT_EQ(convert<std::uint64_t>(0x1p64 - 2048, here), u64_max - 2047);
  EXPECT_FAULT(convert<std::uint8_t>(-1.0, here), "-1 does not fit in u8");
  EXPECT_FAULT(convert<std::int8_t>(-129.0, here), "-129 does not fit in i8");
  EXPECT_FAULT(convert<std::int32_t>(-nan, here), "nan does not fit in i32");
  EXPECT_FALSE(fits<std::int32_t>(0x1p31F));
  EXPECT_FALSE(fits<std::uint64_t>(0x1p64));
  for (const double x : {0x1p63, -0x1p63 - 2048, inf, -inf}) EXPECT_FALSE(fits<std::int64_t>(x)) << x;
}

TEST(Conversion, ToFloatRoundsButDoesNotOverflow) {
  EXPECT_EQ(convert<float>(u64_max, here), 0x1p64F);
  EXPECT_EQ(convert<double>(i64_max, here), 0x1p63);
  EXPECT_EQ(convert<float>(0.1, here), 0.1F);
  EXPECT_EQ(convert<float>(1e-300, here), 0);
  EXPECT_EQ(convert<float>(-inf, here), -inf);
  EXPECT_TRUE(std::isnan(convert<float>(nan, here)));
  EXPECT_FAULT(convert<float>(1e39, here), "1e+39 does not fit in f32");
}

TEST(Conversion, EnumsGoByNumber) {
  EXPECT_EQ(convert<std::int8_t>(Kind::card, here), 2);
  EXPECT_EQ(convert<Kind>(1, here), Kind::loan);
  EXPECT_EQ(convert<Kind>(2.5, here), Kind::card);
  EXPECT_FAULT(convert<Kind>(3, here), "3 is not the number of a Kind");
  EXPECT_FAULT(convert<Kind>(256, here), "256 is not the number of a Kind");
  EXPECT_FAULT(convert<Kind>(-1.0, here), "-1 is not the number of a Kind");
}

}  // namespace
}  // namespace ebb::detail
