#include "engine/balancer.hpp"

#include <algorithm>
#include <array>

#include <gtest/gtest.h>

namespace ebb::detail {
namespace {

struct Result {
  std::vector<double> shares;
  int moves = 0;
};

/// Ten made-up seconds in which `load` gives two workers' relative work for their shares.
Result balance(double regroup_seconds, std::array<double, 2> (*load)(const std::vector<double>& shares)) {
  Balancer balancer(2, regroup_seconds);
  std::array<double, 2> busy{};
  int moves = 0;
  for (int tick = 0; tick < 10'000; ++tick) {
    const std::array<double, 2> work = load(balancer.shares());
    for (std::size_t i = 0; i < 2; ++i) busy[i] += 0.001 * work[i] / std::max(work[0], work[1]);
    if (!balancer.observe(busy)) continue;
    balancer.regrouped(regroup_seconds);
    ++moves;
  }
  return {balancer.shares(), moves};
}

TEST(Balancer, LeavesANearlyEvenLoadAlone) {
  EXPECT_EQ(balance(0.001, [](const auto& shares) { return std::array{shares[0], 1.05 * shares[1]}; }).moves, 0);
}

TEST(Balancer, GivesASlowWorkerLess) {
  const Result result = balance(0.001, [](const auto& shares) { return std::array{1.5 * shares[0], shares[1]}; });
  EXPECT_EQ(result.moves, 1);
  EXPECT_NEAR(result.shares[1] / result.shares[0], 1.5, 0.01);
}

TEST(Balancer, SpendsLittleOnALoadThatCannotBeSplit) {
  EXPECT_LT(balance(0.005, [](const auto&) { return std::array{1.0, 0.0}; }).moves * 0.005, 0.01 * 10);
}

}  // namespace
}  // namespace ebb::detail
