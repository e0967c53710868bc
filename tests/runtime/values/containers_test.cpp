#include <algorithm>
#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <queue>
#include <string>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "ebb/errors.hpp"
#include "ebb/values.hpp"
#include "samples.hpp"

namespace ebb {
namespace {

using detail::to_text;
using samples::Sampler;

static_assert(sizeof(List<std::string>) == 16);

bool same_elements(const auto& a, const auto& b) { return std::equal(a.begin(), a.end(), b.begin(), b.end()); }

TEST(List, BehavesAsAVector) {
  Sampler sampler(1);
  List<std::string> list;
  std::vector<std::string> expected;
  for (int round = 0; round < 3000; ++round) {
    const auto value = sampler.make<std::string>();
    const std::size_t i = sampler.below(list.size() + 1);
    const auto position = expected.begin() + static_cast<std::ptrdiff_t>(i);
    const std::size_t choice = sampler.below(20);
    if (choice == 0) {
      const std::size_t size = sampler.below(40);
      list.resize(size, value);
      expected.resize(size, value);
    } else if (choice < 8 && i < list.size()) {
      ASSERT_EQ(list.remove(i), *position);
      expected.erase(position);
    } else {
      list.insert(i, value);
      expected.insert(position, value);
    }
    ASSERT_TRUE(same_elements(list, expected));
  }
}

TEST(List, GrowsFromItsOwnElements) {
  const std::string text(40, 'x');
  List<std::string> list{text};
  list.push_back(list[0]);
  list.resize(9, list[1]);
  EXPECT_EQ(std::count(list.begin(), list.end(), text), 9);
}

TEST(List, ForgetsWhatItDrops) {
  const auto shared = std::make_shared<int>();
  List<std::shared_ptr<int>> list;
  list.resize(5, shared);
  list.resize(2);
  EXPECT_EQ(shared.use_count(), 3);
  list.clear();
  EXPECT_EQ(shared.use_count(), 1);

  List<int> numbers{1, 2};
  numbers.clear();
  numbers.resize(2);
  EXPECT_EQ(to_text(numbers), "[0, 0]");
}

TEST(List, CopiesAreDeepAndMayComeFromWithin) {
  samples::Tree tree{"root", {{"branch", {{"leaf", {}}}}}};
  const samples::Tree copy = tree;
  tree.children = tree.children[0].children;
  EXPECT_EQ(tree.children[0].label, "leaf");
  EXPECT_EQ(copy.children[0].label, "branch");
}

TEST(List, CapacityDoublesUpToALimit) {
  using detail::elements_max;
  EXPECT_EQ(detail::grown_capacity(0, 1), 1U);
  EXPECT_EQ(detail::grown_capacity(8, 9), 16U);
  EXPECT_EQ(detail::grown_capacity(8, 100), 100U);
  EXPECT_EQ(detail::grown_capacity(elements_max - 1, elements_max), elements_max);
  EXPECT_THROW(detail::grown_capacity(elements_max, elements_max + 1), ResourceError);
}

TEST(Queue, BehavesAsADeque) {
  Sampler sampler(2);
  Queue<std::string> queue;
  std::deque<std::string> expected;
  for (int round = 0; round < 3000; ++round) {
    const auto value = sampler.make<std::string>();
    const std::size_t choice = sampler.below(queue.empty() ? 5 : 9);
    if (choice < 2) {
      queue.push_back(value);
      expected.push_back(value);
    } else if (choice < 5) {
      queue.push_front(value);
      expected.push_front(value);
    } else if (choice < 7) {
      ASSERT_EQ(queue.pop_back(), expected.back());
      expected.pop_back();
    } else {
      ASSERT_EQ(queue.pop_front(), expected.front());
      expected.pop_front();
    }
    ASSERT_TRUE(same_elements(queue, expected));
  }
  EXPECT_GT(queue.size(), 64U);
  const Queue<std::string> copy = queue;
  queue.clear();
  EXPECT_TRUE(queue.empty());
  EXPECT_TRUE(same_elements(copy, expected));
}

TEST(Heap, BehavesAsAPriorityQueue) {
  Sampler sampler(3);
  Heap<std::string> heap;
  std::priority_queue<std::string, std::vector<std::string>, std::greater<>> expected;
  for (int round = 0; round < 3000 || !expected.empty(); ++round) {
    if (round < 3000 && (expected.empty() || sampler.below(5) < 3)) {
      const auto value = sampler.make<std::string>();
      heap.push(value);
      expected.push(value);
    } else {
      ASSERT_EQ(heap.top(), expected.top());
      ASSERT_EQ(heap.pop(), expected.top());
      expected.pop();
    }
    ASSERT_EQ(heap.size(), expected.size());
  }
}

TEST(LargeArray, StartsAsZerosAndCopiesByValue) {
  LargeArray<int, 3> array;
  const LargeArray<int, 3> copy = array;
  array[1] = 5;
  EXPECT_EQ(to_text(array), "[0, 5, 0]");
  EXPECT_EQ(to_text(copy), "[0, 0, 0]");
  EXPECT_EQ(to_text(LargeArray<int, 3>{7}), "[7, 0, 0]");
}

}  // namespace
}  // namespace ebb
