#include "ebb/detail/worker/scalar_table.hpp"

#include <limits>
#include <map>
#include <random>

#include <gmock/gmock.h>

namespace ebb::detail {
namespace {

TEST(ScalarTable, AgreesWithAMapAsItGrowsAndShrinks) {
  std::mt19937 generator(1);
  for (const std::int64_t stride : {std::int64_t{1}, std::int64_t{-3}, std::int64_t{1} << 40}) {
    ScalarTable<std::int64_t, int> table;
    std::map<std::int64_t, int> expected;
    for (const unsigned percent_kept : {90U, 0U, 50U, 2U}) {
      for (int step = 0; step < 5000; ++step) {
        const std::int64_t name = stride * (static_cast<int>(generator() % 400) - 200);
        ASSERT_EQ(table.contains(name), expected.contains(name));
        ASSERT_EQ(table.find(name) != nullptr, expected.contains(name));
        if (generator() % 100 < percent_kept) {
          table[name] += step;
          expected[name] += step;
        } else if (expected.erase(name) != 0) {
          table.erase(name);
        }
      }
      std::vector<std::pair<std::int64_t, int>> visited;
      table.for_each([&](std::int64_t name, int value) { visited.emplace_back(name, value); });
      EXPECT_EQ(visited, decltype(visited)(expected.begin(), expected.end()));
    }
  }
}

TEST(ScalarTable, HasTwoZerosAndOneNan) {
  const double no_number = std::numeric_limits<double>::quiet_NaN();
  ScalarTable<double, int> table;
  int next = 0;
  for (const double name : {no_number, 0.0, -0.0, -no_number, -1.0}) table[name] = next++;
  std::vector<int> visited;
  table.for_each([&](double /*name*/, int value) { visited.push_back(value); });
  EXPECT_THAT(visited, testing::ElementsAre(4, 2, 1, 3));
}

}  // namespace
}  // namespace ebb::detail
