#include "ebb/detail/language/random.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <set>

#include <gtest/gtest.h>

#include "../values/samples.hpp"
#include "runtime/language/special_values.hpp"

namespace ebb::detail {
namespace {

using samples::here;

constexpr int draws = 200'000;

/// Allows five standard errors. `kurtosis` sets that of the variance.
void expect_moments(auto draw, double mean, double variance, double kurtosis) {
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < draws; ++i) {
    const double deviation = static_cast<double>(draw()) - mean;
    sum += deviation;
    squares += deviation * deviation;
  }
  EXPECT_NEAR(sum / draws, 0, 5 * std::sqrt(variance / draws));
  EXPECT_NEAR(squares / draws, variance, 5 * variance * std::sqrt((kurtosis - 1) / draws));
}

TEST(Random, MatchesTheKnownAnswersOfSplitMix64) {
  RandomStream stream{1234567};
  for (const std::uint64_t expected :
       std::array<std::uint64_t, 5>{6457827717110365317U, 3203168211198807973U, 9817491932198370423U,
                                    4593380528125082431U, 16408922859458223821U}) {
    EXPECT_EQ(stream.next(), expected);
  }
  EXPECT_EQ(RandomStream{0}.next(), 0xe220a8397b1dcdafU);
}

// Digests depend on these, so they are never out of date.
TEST(Random, DrawsArePinned) {
  RandomStream stream = RandomStream::of_entity(1, 2, 3);
  EXPECT_EQ(stream.position, 0xd01aa68af12e01bU);
  EXPECT_EQ(stream.random(), 0x1.cfc948bba4f45p-1);
  EXPECT_EQ(stream.uniform(-3, 5, here), -0x1.05003e83bec28p+0);
  EXPECT_EQ(stream.uniform_int(-1000, 1000, here), -884);
  EXPECT_FALSE(stream.bernoulli(0.5, here));
  EXPECT_EQ(stream.exponential(2, here), 0x1.bc1e838902474p-1);
  EXPECT_EQ(stream.normal(10, 3, here), 0x1.7205efe97c43dp+3);

  std::uint64_t hash = 0;
  for (int i = 0; i < 10'000; ++i) {
    for (const double value :
         {stream.uniform(-0.1, 7.3, here), stream.exponential(0.7, here), stream.normal(1, 0.3, here)}) {
      hash = RandomStream::mix(hash + std::bit_cast<std::uint64_t>(value));
    }
    hash += stream.uniform_int(std::uint64_t{0}, std::uint64_t{3} << 62, here);
  }
  EXPECT_EQ(hash, 0xbde4bd7bf49f0ae1U);
}

TEST(Random, RestoringThePositionUndoesDraws) {
  RandomStream stream{7};
  const std::uint64_t saved = stream.position;
  const double first = stream.normal(0, 1, here);
  EXPECT_NE(stream.normal(0, 1, here), first);
  stream.position = saved;
  EXPECT_EQ(stream.normal(0, 1, here), first);
}

TEST(Random, NeighbouringStreamsShareNoDraws) {
  std::set<std::uint64_t> seen;
  for (std::uint32_t i = 0; i < 512; ++i) {
    RandomStream stream = RandomStream::of_entity(i % 8, i / 8 % 8, i / 64);
    for (int n = 0; n < 16; ++n) seen.insert(stream.next());
  }
  EXPECT_EQ(seen.size(), 512U * 16);
}

TEST(Random, DistributionsHaveTheirMoments) {
  RandomStream stream{11};
  expect_moments([&] { return stream.random(); }, 0.5, 1.0 / 12, 1.8);
  expect_moments([&] { return stream.uniform(-2, 10, here); }, 4, 12, 1.8);
  expect_moments([&] { return stream.uniform_int(1, 6, here); }, 3.5, 35.0 / 12, 1.73);
  expect_moments([&] { return stream.bernoulli(0.2, here); }, 0.2, 0.16, 3.25);
  expect_moments([&] { return stream.exponential(3, here); }, 3, 9, 9);
  expect_moments([&] { return stream.normal(-5, 2, here); }, -5, 4, 3);

  std::uint32_t index = 0;
  expect_moments([&] { return RandomStream::of_entity(1, 0, index++).random(); }, 0.5, 1.0 / 12, 1.8);
}

TEST(Random, UniformIntHasNoBiasOverAWideSpan) {
  // Without rejection, half of these would be multiples of three.
  RandomStream stream{12};
  const auto draw = [&] { return stream.uniform_int(std::uint64_t{0}, (std::uint64_t{3} << 62) - 1, here) % 3 == 0; };
  expect_moments(draw, 1.0 / 3, 2.0 / 9, 1.5);
}

TEST(Random, UniformIntCoversAWholeType) {
  RandomStream stream{13};
  std::set<std::int8_t> seen;
  for (int i = 0; i < 5000; ++i) seen.insert(stream.uniform_int<std::int8_t>(-128, 127, here));
  EXPECT_EQ(seen.size(), 256U);

  using Int64 = std::numeric_limits<std::int64_t>;
  expect_moments([&] { return stream.uniform_int(Int64::min(), Int64::max(), here); }, 0, 0x1p128 / 12, 1.8);
}

TEST(Random, DegenerateArgumentsGiveTheOnlyValue) {
  RandomStream stream{14};
  for (int i = 0; i < 100; ++i) {
    ASSERT_EQ(stream.uniform(2, 2, here), 2);
    ASSERT_EQ(stream.uniform(1, 1 + 0x1p-52, here), 1);
    ASSERT_EQ(stream.uniform_int(-4, -4, here), -4);
    ASSERT_FALSE(stream.bernoulli(0, here));
    ASSERT_TRUE(stream.bernoulli(1, here));
    ASSERT_EQ(stream.exponential(0, here), 0);
    ASSERT_EQ(stream.normal(3, 0, here), 3);
  }
}

TEST(Random, ADrawOfZeroGivesADelayOfPositiveZero) {
  RandomStream stream{0 - RandomStream::increment};
  EXPECT_EQ(std::bit_cast<std::uint64_t>(stream.exponential(1, here)), 0U);
}

TEST(Random, BadArgumentsFaultWithoutDrawing) {
  RandomStream stream{15};
  EXPECT_FAULT(stream.uniform(2, 1, here), "uniform(2, 1) needs finite bounds, the lower first");
  EXPECT_FAULT(stream.uniform(0, inf, here), "uniform(0, inf) needs finite bounds, the lower first");
  EXPECT_FAULT(stream.uniform(-nan, 1, here), "uniform(nan, 1) needs finite bounds, the lower first");
  EXPECT_FAULT(stream.uniform_int<std::int8_t>(65, -1, here), "uniform_int(65, -1) needs the lower bound first");
  for (const double p : {-0.5, 1.5, nan}) {
    EXPECT_FAULT(stream.bernoulli(p, here), "bernoulli(" + to_text(p) + ") needs a probability from 0 to 1");
  }
  for (const double bad : {-1.0, inf, nan}) {
    EXPECT_FAULT(stream.exponential(bad, here),
                 "exponential(" + to_text(bad) + ") needs a finite mean that is not negative");
    EXPECT_FAULT(stream.normal(0, bad, here),
                 "normal(0, " + to_text(bad) + ") needs finite arguments and a deviation that is not negative");
  }
  EXPECT_FAULT(stream.normal(inf, 1, here),
               "normal(inf, 1) needs finite arguments and a deviation that is not negative");
  EXPECT_EQ(stream.position, 15U);
}

}  // namespace
}  // namespace ebb::detail
