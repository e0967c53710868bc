// Each random function against its distribution function, at parameters that reach each of its branches.
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include <gmock/gmock.h>

#include "probe.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

using Function = std::function<double(double)>;
using Arguments = List<double>;

std::vector<double> results_of(const std::string& call, const Arguments& arguments, std::uint32_t count) {
  Simulation<probe::Model> simulation({.call = call, .a = arguments, .count = count}, {.threads = 1});
  std::vector<double> values;
  simulation.on_output<probe::sample>([&](double /*time*/, const probe::sample& row) { values.push_back(row.value); });
  simulation.run();
  return values;
}

/// Pearson's test on up to a hundred classes, of which the outermost hold the tails. `cdf(x)` includes x.
double misfit(std::vector<double> values, const Function& cdf) {
  std::sort(values.begin(), values.end());
  const auto count = static_cast<double>(values.size());
  double statistic = 0;
  double classes = 0;
  double seen_before = 0;
  double expected_before = 0;
  const auto close_class = [&](double seen, double expected) {
    const double mass = expected - std::exchange(expected_before, expected);
    statistic += std::pow(seen - std::exchange(seen_before, seen) - mass, 2) / mass;
    classes += 1;
  };
  for (int step = -50; step <= 50; ++step) {
    // The bound is a quantile of the distribution, and so does not depend on the values.
    double low = values.front() - 1;
    double high = values.back();
    for (int halving = 0; halving < 200; ++halving) {
      const double middle = (low + high) / 2;
      (cdf(middle) * (1 + std::exp(-step / 7.0)) < 1 ? low : high) = middle;
    }
    const double expected = cdf(high) * count;
    if (expected - expected_before > 20 && count - expected > 20)
      close_class(static_cast<double>(std::ranges::upper_bound(values, high) - values.begin()), expected);
  }
  close_class(count, count);
  return classes < 2 ? std::numeric_limits<double>::infinity() : (statistic - classes + 1) / std::sqrt(2 * classes);
}

void expect_fit(const std::string& call, const Arguments& arguments, const Function& cdf) {
  EXPECT_LT(misfit(results_of(call, arguments, 100'000), cdf), 4) << call << detail::to_text(arguments);
}

/// For whole numbers from `first` to `last`, with masses in proportion to `weight`.
Function summed(double first, double last, const Function& weight) {
  std::vector<double> sums{0};
  for (int k = 0; k <= last - first; ++k) sums.push_back(sums.back() + weight(first + k));
  return [=](double x) {
    return sums[static_cast<std::size_t>(std::clamp(std::floor(x) + 1, first, last + 1) - first)] / sums.back();
  };
}

double normal_cdf(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }

double log_factorial(double n) { return std::lgamma(n + 1); }  // NOLINT(concurrency-mt-unsafe)

double gamma_cdf(double shape, double x) {
  if (x <= 0) return 0;
  double sum = 0;
  double term = std::exp(shape * std::log(x) - x - log_factorial(shape));
  for (int n = 1; n < 1000; ++n) sum += std::exchange(term, term * x / (shape + n));
  return sum;
}

Function binomial_cdf(double n, double p) {
  return summed(0, n, [=](double k) {
    return std::exp(log_factorial(n) - log_factorial(k) - log_factorial(n - k) + k * std::log(p) +
                    (n - k) * std::log1p(-p));
  });
}

TEST(Distributions, TheTestNoticesAScaleThatIsTwoPercentOut) {
  EXPECT_GT(misfit(results_of("gamma", {3, 1.02}, 100'000), [](double x) { return gamma_cdf(3, x); }), 4);
  EXPECT_GT(misfit(results_of("binomial", {100, 0.306}, 100'000), binomial_cdf(100, 0.3)), 4);
}

TEST(Distributions, Poisson) {
  for (const double mean : {0.05, 3.0, 30.0, 31.0, 400.0, 1e5}) {
    expect_fit("poisson", {mean}, summed(0, 2 * mean + 50, [=](double k) {
                 return std::exp(k * std::log(mean) - mean - log_factorial(k));
               }));
  }
  expect_fit("poisson", {1e14}, [](double x) { return normal_cdf((x - 1e14) / 1e7); });
}

TEST(Distributions, Binomial) {
  for (const auto& [n, p] :
       {std::pair{1.0, 0.5}, {10.0, 0.3}, {60.0, 0.5}, {61.0, 0.5}, {1000.0, 0.97}, {1e5, 0.4}, {1e6, 2e-6}})
    expect_fit("binomial", {n, p}, binomial_cdf(n, p));
  expect_fit("binomial", {4e14, 0.5}, [](double x) { return normal_cdf((x - 2e14) / 1e7); });
}

TEST(Distributions, Geometric) {
  for (const double p : {0.9, 0.2, 1e-12})
    expect_fit("geometric", {p}, [=](double x) { return -std::expm1((std::floor(x) + 1) * std::log1p(-p)); });
}

TEST(Distributions, GammaAndErlang) {
  for (const double shape : {0.2, 0.99, 1.0, 2.5, 200.0})
    expect_fit("gamma", {shape, 3}, [=](double x) { return gamma_cdf(shape, x / 3); });
  for (const double stages : {1.0, 4.0, 50.0})
    expect_fit("erlang", {stages, 2}, [=](double x) { return gamma_cdf(stages, x * stages / 2); });
}

TEST(Distributions, WeibullLogNormalAndPareto) {
  for (const double shape : {0.5, 1.0, 3.0}) {
    expect_fit("weibull", {shape, 2}, [=](double x) { return x <= 0 ? 0 : 1 - std::exp(-std::pow(x / 2, shape)); });
    expect_fit("log_normal", {-1, shape}, [=](double x) { return x <= 0 ? 0 : normal_cdf((std::log(x) + 1) / shape); });
    expect_fit("pareto", {shape, 2}, [=](double x) { return x <= 2 ? 0 : 1 - std::pow(2 / x, shape); });
  }
}

TEST(Distributions, Triangular) {
  for (const double mode : {-1.0, 0.5, 3.0}) {
    expect_fit("triangular", {-1, mode, 3}, [=](double x) {
      if (x <= -1 || x >= 3) return x <= -1 ? 0.0 : 1.0;
      return x < mode ? (x + 1) * (x + 1) / (4 * (mode + 1)) : 1 - (3 - x) * (3 - x) / (4 * (3 - mode));
    });
  }
}

TEST(Distributions, Zipf) {
  for (const double n : {2.0, 10.0, 1e5}) {
    for (const double exponent : {0.0, 0.7, 1.0, 2.5})
      expect_fit("zipf", {n, exponent}, summed(1, n, [=](double k) { return std::pow(k, -exponent); }));
  }
}

TEST(Distributions, ChoicesAndShuffles) {
  const Arguments weights{0, 5, 0.1, 0, 12, 1, 1, 0};
  for (const std::string call : {"weighted", "table"}) {
    expect_fit(call, weights, summed(0, 7, [&](double k) { return weights[static_cast<std::uint32_t>(k)]; }));
    EXPECT_THAT(results_of(call, weights, 10'000), testing::Each(testing::AnyOf(1, 2, 4, 5, 6)));
  }
  const auto equal = [](double /*k*/) { return 1; };
  expect_fit("choice", {7, 5, 6}, summed(5, 7, equal));
  expect_fit("shuffle", {1, 2, 3, 4}, summed(0, 23, equal));
}

TEST(Distributions, RandomGraphs) {
  expect_fit("erdos_renyi", {8, 0.3}, binomial_cdf(28, 0.3));
  // Node 0 has one of the first edge's two ends, and so gains the next link with the chance degree / ends.
  const std::array by_degree{1.0 / 2 * 3 / 4, 1.0 / 2 * 1 / 4 + 1.0 / 2 * 2 / 4, 1.0 / 2 * 2 / 4};
  expect_fit("scale_free", {4, 1},
             summed(1, 3, [&](double k) { return by_degree.at(static_cast<std::size_t>(k) - 1); }));
}

TEST(Distributions, CertainOutcomesAreCertain) {
  const std::vector<std::tuple<std::string, Arguments, double>> cases{
      {"poisson", {0}, 0},   {"binomial", {0, 0.5}, 0},  {"binomial", {500, 0}, 0},    {"binomial", {500, 1}, 500},
      {"geometric", {1}, 0}, {"zipf", {1, 2}, 1},        {"triangular", {2, 2, 2}, 2}, {"log_normal", {0, 0}, 1},
      {"shuffle", {}, 0},    {"erdos_renyi", {5, 0}, 0}, {"erdos_renyi", {5, 1}, 10}};
  for (const auto& [call, arguments, value] : cases)
    EXPECT_THAT(results_of(call, arguments, 100), testing::Each(value)) << call;
}

TEST(StandardLibrary, MathAgreesWithTheCLibrary) {
  const auto ours = [](const std::string& call, double x) { return results_of(call, {x}, 1).at(0); };
  for (const double x : {1e-300, 1e-17, 1e-9, 0.003, 0.9, 1.5, 15.9, 16.0, 170.0}) {
    EXPECT_DOUBLE_EQ(ours("log1p", x), std::log1p(x));
    EXPECT_DOUBLE_EQ(ours("expm1", x), std::expm1(x));
    EXPECT_DOUBLE_EQ(ours("expm1", -x), std::expm1(-x));
    EXPECT_NEAR(ours("log_gamma", x + 1), log_factorial(x), 1e-13 * (1 + x));
    EXPECT_DOUBLE_EQ(results_of("find_root", {x, 0, 20}, 1).at(0), std::sqrt(x));
  }
}

TEST(StandardLibrary, ABadArgumentIsAFaultOnTheCallersLine) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const std::vector<std::tuple<std::string, Arguments, std::string>> cases{
      {"poisson", {nan}, "poisson(nan) needs a mean"},
      {"binomial", {-1, 0.5}, "binomial(-1, 0.5) needs"},
      {"geometric", {0}, "geometric(0) needs a probability"},
      {"gamma", {0, 1}, "needs a positive shape"},
      {"erlang", {0, 1}, "needs a stage"},
      {"weibull", {1, -1}, "needs a positive shape and scale"},
      {"log_normal", {0, -1}, "sigma of 0 or more"},
      {"pareto", {1, 0}, "least value"},
      {"triangular", {0, 2, 1}, "in that order"},
      {"zipf", {0, 1}, "needs a rank"},
      {"weighted", {1, -1}, "a weight cannot be -1"},
      {"table", {0, 0}, "the weights add up to 0"},
      {"choice", {}, "not empty"},
      {"erdos_renyi", {3, 2}, "needs a probability"},
      {"log_gamma", {0}, "needs a positive number"},
      {"find_root", {1, 2, 3}, "needs a change of sign, but the value is 3 at 2 and 8 at 3"},
      {"hexagonal", {4, 3, 0}, "an even number of rows, not 3"},
      {"hexagonal", {4, 4, 16}, "has no cell 16"},
      {"ring", {4, 4}, "has no node 4"},
      {"start", {}, "nothing can start"}};
  for (const auto& [call, arguments, message] : cases) {
    EXPECT_THAT(run_sequential(subject<probe::Model>({.call = call, .a = arguments})).fault,
                testing::AllOf(testing::StartsWith("probe.ebb:"), testing::HasSubstr(message)));
  }
}

}  // namespace
}  // namespace ebb::test
