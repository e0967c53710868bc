// The sets and maps of bits, against plain arrays.
#include <bitset>
#include <random>

#include <gtest/gtest.h>

#include "lint/memory/bits.hpp"

namespace ebb::lint {
namespace {

constexpr std::int64_t width = 48;

Range random_range(std::mt19937& random) {
  const auto begin = static_cast<std::int64_t>(random() % width);
  return {begin, std::min(width, begin + static_cast<std::int64_t>(random() % 12))};
}

std::bitset<width> plain(const Ranges& ranges) {
  std::bitset<width> bits;
  for (const Range range : ranges) {
    for (std::int64_t bit = range.begin; bit < range.end; ++bit) bits.set(static_cast<std::size_t>(bit));
  }
  return bits;
}

TEST(LintRanges, AgreeWithBitsets) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    const Ranges a = Ranges(random_range(random)) | random_range(random) | random_range(random);
    const Ranges b = Ranges(random_range(random)) | random_range(random);
    ASSERT_EQ(plain(a | b), plain(a) | plain(b));
    ASSERT_EQ(plain(a & b), plain(a) & plain(b));
    ASSERT_EQ(plain(a - b), plain(a) & ~plain(b));
    ASSERT_EQ(a.count(), plain(a).count());
    ASSERT_TRUE(((a - b) | (a & b)) == a);
  }
}

TEST(LintRanges, ReachBothEnds) {
  EXPECT_TRUE((~Ranges::all()).empty());
  EXPECT_TRUE(Ranges::all().contains(Ranges::only(Ranges::most)));
  EXPECT_FALSE((~Ranges::only(Ranges::least)).meets(Ranges::only(Ranges::least)));
}

TEST(LintBits, AgreeWithAnArray) {
  std::mt19937 random(2);
  Bits bits({Fill::unset});
  std::bitset<width> set;
  for (int round = 0; round < 2000; ++round) {
    const Range range = random_range(random);
    const Fill fill = random() % 2 == 0 ? Fill::data : Fill::unset;
    bits.change(range, [&](Mark /*old*/) { return Mark{fill}; });
    set = fill == Fill::data ? set | plain(range) : set & ~plain(range);
    ASSERT_EQ(plain(bits.where(Fill::data)), set);
    ASSERT_EQ(bits.at(width).fill, Fill::unset);
  }
}

}  // namespace
}  // namespace ebb::lint
