// An interval that left out a value would let an engine run an event too soon.
#include "ebb/detail/model/interval.hpp"

#include <cmath>
#include <functional>

#include <gtest/gtest.h>

#include "ebb/detail/language/arithmetic.hpp"
#include "ebb/detail/language/math.hpp"
#include "ebb/detail/language/random.hpp"

namespace ebb::detail {
namespace {

TEST(Intervals, HoldEveryResultOfTheirOperations) {
  struct Operation {
    Interval (*bound)(Interval, Interval);
    double (*apply)(double, double);
  };
  const std::vector<Operation> operations{{intervals::sum, [](double a, double b) { return a + b; }},
                                          {intervals::difference, [](double a, double b) { return a - b; }},
                                          {intervals::product, [](double a, double b) { return a * b; }},
                                          {intervals::quotient, [](double a, double b) { return a / b; }},
                                          {intervals::lesser, [](double a, double b) { return detail::min(a, b); }},
                                          {intervals::greater, [](double a, double b) { return detail::max(a, b); }},
                                          {intervals::power, [](double a, double b) { return detail::pow(a, b); }},
                                          {intervals::magnitude, [](double a, double) { return std::abs(a); }},
                                          {intervals::root, [](double a, double) { return std::sqrt(a); }},
                                          {intervals::exponent, [](double a, double) { return detail::exp(a); }},
                                          {intervals::floor, [](double a, double) { return std::floor(a); }},
                                          {intervals::ceil, [](double a, double) { return std::ceil(a); }},
                                          {intervals::round, [](double a, double) { return std::round(a); }}};
  constexpr double infinity = Interval::infinity;
  constexpr std::array<double, 14> values{
      -infinity, -1e308, -2.5, -1, -0.0,  0,        5e-324,
      0.1,       0.5,    1,    3,  1e308, infinity, std::numeric_limits<double>::quiet_NaN()};
  RandomStream random{1};
  const std::function<std::pair<double, Interval>(int)> sample = [&](int depth) {
    if (depth == 0) {
      const double value = values.at(random.next() % values.size());
      Interval interval = Interval::none();
      interval.add(value);
      interval.add(random.next() % 2 == 0 ? value : values.at(random.next() % values.size()));
      return std::pair(value, interval.closed());
    }
    const auto [a, a_bound] = sample(depth - 1);
    const auto [b, b_bound] = sample(static_cast<int>(random.next() % static_cast<unsigned>(depth)));
    const Operation& operation = operations[random.next() % operations.size()];
    const double value = operation.apply(a, b);
    const Interval bound = operation.bound(a_bound, b_bound);
    EXPECT_TRUE(std::isnan(value) ? bound.can_be_nan : bound.low <= value && value <= bound.high)
        << &operation - operations.data() << ": " << a << " in " << a_bound.low << ".." << a_bound.high << ", " << b
        << " in " << b_bound.low << ".." << b_bound.high;
    return std::pair(value, bound);
  };
  for (int i = 0; i < 100'000 && !HasFailure(); ++i) sample(3);
}

}  // namespace
}  // namespace ebb::detail
