#include "results/exact_sum.hpp"

#include <cmath>
#include <limits>

#include <gtest/gtest.h>

namespace ebb::detail {
namespace {

using Limits = std::numeric_limits<double>;

ExactSum sum_of(std::initializer_list<double> values) {
  ExactSum sum;
  for (const double value : values) sum.add(value);
  return sum;
}

double deviation_of(std::initializer_list<double> values) {
  ExactSum squares;
  for (const double value : values) squares.add_product(value, value);
  return ExactSum::deviation(values.size(), sum_of(values), squares);
}

TEST(ExactSum, LosesNothingToCancellation) {
  EXPECT_EQ(sum_of({1e308, 1e-300, -1e308}).divided_by(1), 1e-300);
  EXPECT_EQ(sum_of({-0.1, Limits::denorm_min(), 0.1}).divided_by(1), Limits::denorm_min());
  EXPECT_EQ(sum_of({-1, -2, 0.5}).divided_by(2), -1.25);
  EXPECT_EQ(sum_of({}).divided_by(3), 0);
}

TEST(ExactSum, HoldsMoreThanADoubleCan) {
  EXPECT_EQ(sum_of({Limits::max(), Limits::max()}).divided_by(2), Limits::max());
}

TEST(ExactSum, IsTheSameHoweverItIsSplit) {
  ExactSum parts = sum_of({0.3, -1e17});
  parts.merge(sum_of({1e17, 0.1, 0.2}));
  EXPECT_EQ(parts.divided_by(5), sum_of({0.1, 0.2, 0.3}).divided_by(5));
}

TEST(ExactSum, KeepsInfinitiesAndNaNs) {
  EXPECT_EQ(sum_of({1, Limits::infinity()}).divided_by(2), Limits::infinity());
  EXPECT_TRUE(std::isnan(sum_of({-Limits::infinity(), Limits::infinity()}).divided_by(2)));
  EXPECT_TRUE(std::isnan(deviation_of({1, Limits::quiet_NaN()})));
}

TEST(ExactSum, GivesTheDeviationAtAnyScaleOrOffset) {
  EXPECT_EQ(deviation_of({1, 2, 3}), 1);
  EXPECT_EQ(deviation_of({-1e15 - 1, -1e15 - 2, -1e15 - 3}), 1);
  EXPECT_EQ(deviation_of({0x1p1020, 0x2p1020, 0x3p1020}), 0x1p1020);
  EXPECT_EQ(deviation_of({0x1p-1070, 0x2p-1070, 0x3p-1070}), 0x1p-1070);
  EXPECT_EQ(deviation_of({0.1, 0.1, 0.1}), 0);
  EXPECT_TRUE(std::isnan(deviation_of({1})));
}

}  // namespace
}  // namespace ebb::detail
