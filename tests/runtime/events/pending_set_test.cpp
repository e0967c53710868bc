#include "ebb/detail/events/pending_set.hpp"

#include <cmath>
#include <functional>
#include <map>
#include <set>

#include <gtest/gtest.h>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {
namespace {

constexpr KeyLayout layout(4, 2);
using Item = Event<1>;

struct Workload {
  const char* name;
  std::function<double(RandomStream&)> delay;
};

double exponential(RandomStream& random) { return random.exponential(1, {}); }

const std::vector<Workload> workloads{
    {"exponential", exponential},
    {"constant", [](RandomStream&) { return 1.0; }},
    {"zero", [](RandomStream&) { return 0.0; }},
    {"few_instants", [](RandomStream& r) { return static_cast<double>(r.next() % 3); }},
    {"bimodal", [](RandomStream& r) { return exponential(r) * (r.next() % 2 == 0 ? 1e-6 : 1e6); }},
    {"every_scale", [](RandomStream& r) { return std::ldexp(r.random(), static_cast<int>(r.next() % 600) - 500); }},
    {"subnormal", [](RandomStream& r) { return static_cast<double>(r.next() % 1000) * 5e-324; }},
    {"some_infinite", [](RandomStream& r) { return r.next() % 50 == 0 ? INFINITY : exponential(r); }},
};

/// Runs beside a std::multiset, which is the oracle.
class PendingSetTest : public testing::TestWithParam<Workload> {
 protected:
  void push(double now) {
    const std::uint64_t tie = layout.priority(random_.next() % 2 == 0 ? 0 : 1) |
                              layout.address(static_cast<std::uint32_t>(random_.next() % 300), 0, false);
    const Item event{{time_bits_of(start_of(now + GetParam().delay(random_))), tie, random_.next() % 40}};
    set_.push(event);
    oracle_.insert(event);
  }

  double pop() {
    const Item* front = set_.front();
    if (front == nullptr || front->words != oracle_.begin()->words) throw std::logic_error("the wrong event is first");
    set_.pop();
    return oracle_.extract(oracle_.begin()).value().time();
  }

  RandomStream random_{1};
  PendingSet<1> set_{layout.wave_mask()};
  std::multiset<Item> oracle_;
};

TEST_P(PendingSetTest, KeepsOrderWhileThePopulationGrowsAndShrinks) {
  double now = 0;
  for (const std::size_t population : {1U, 10U, 30'000U, 100U, 3000U}) {
    while (oracle_.size() < population) push(now);
    while (oracle_.size() > population) now = pop();
    for (int i = 0; i < 40'000; ++i) {
      const double time = pop();
      if (std::isfinite(time)) now = time;
      push(i % 97 == 0 ? now / 2 : now);  // A straggler, now and then.
      ASSERT_EQ(set_.first_place(), oracle_.begin()->key());
    }
  }
  while (!oracle_.empty()) pop();
  EXPECT_EQ(set_.front(), nullptr);
  EXPECT_EQ(set_.first_place(), never);
}

TEST_P(PendingSetTest, HidesEventsFromTheFenceOn) {
  for (int i = 0; i < 2000; ++i) push(0);
  const Key fence = std::next(oracle_.begin(), 700)->key();
  set_.set_fence(fence);
  while (oracle_.begin()->key() < fence) pop();
  EXPECT_EQ(set_.front(), nullptr);
  EXPECT_EQ(set_.first_place(), fence);
}

TEST_P(PendingSetTest, ShowsEveryEvent) {
  for (int i = 0; i < 5000; ++i) push(0);
  for (int i = 0; i < 1000; ++i) push(pop());
  std::multiset<Item> shown;
  set_.for_each([&](const Item& event) { shown.insert(event); });
  EXPECT_TRUE(std::equal(shown.begin(), shown.end(), oracle_.begin(), oracle_.end(),
                         [](const Item& a, const Item& b) { return a.words == b.words; }));
}

TEST_P(PendingSetTest, KeepsOrderAfterFiltering) {
  for (int i = 0; i < 20'000; ++i) push(0);
  for (int i = 0; i < 1000; ++i) push(pop());
  const auto is_odd = [](const Item& event) { return event.words[2] % 2 != 0; };
  std::erase_if(oracle_, std::not_fn(is_odd));
  EXPECT_EQ(set_.filter(is_odd), oracle_.size());
  while (!oracle_.empty()) pop();
  EXPECT_EQ(set_.front(), nullptr);
}

TEST_P(PendingSetTest, CanKeepEachWaveInTheOrderOfArrival) {
  std::multimap<Key, std::uint64_t> arrivals;
  std::uint64_t serial = 0;
  const auto send = [&](Key from) {
    const Key later = start_of(time_of(from) + GetParam().delay(random_));
    const Key wave = time_of(later) == time_of(from) ? layout.next_wave(from) : later;
    set_.push({{time_bits_of(wave), tie_of(wave) | layout.address(random_.next() % 64, 0, false), ~++serial}});
    arrivals.emplace(wave, ~serial);
  };
  set_.keep_arrival_order(true);
  set_.leave_unsorted_before(never);
  for (int i = 0; i < 3000; ++i) send(0);
  for (int i = 0; !arrivals.empty(); ++i) {
    if (i % 7000 == 0) set_.filter([](const Item&) { return true; });
    const Item event = *set_.front();
    set_.pop();
    ASSERT_EQ(event.words[2], arrivals.extract(arrivals.begin()).mapped());
    if (i < 30'000) send(event.key());
  }
}

INSTANTIATE_TEST_SUITE_P(, PendingSetTest, testing::ValuesIn(workloads),
                         [](const auto& one) { return one.param.name; });

TEST(PendingSet, HoldsALargeWaveUntilItIsSafe) {
  PendingSet<0> set(layout.wave_mask());
  for (std::uint32_t entity = 0; entity < 1000; ++entity)
    set.push({{time_bits_of(start_of(1)), layout.address(entity, 0, false)}});
  set.set_fence(never, start_of(1));
  EXPECT_EQ(set.front(), nullptr);
  set.set_fence(never, layout.next_wave(start_of(1)));
  EXPECT_NE(set.front(), nullptr);
}

TEST(KeyLayout, OrdersByPriorityThenStepThenEntityThenHandler) {
  const std::uint64_t last_address = layout.address(static_cast<std::uint32_t>(layout.entities_max()), 3, true);
  const std::uint64_t second_step = tie_of(layout.next_wave(0));
  EXPECT_LT(layout.address(0, 3, true), layout.address(1, 0, false));
  EXPECT_LT(last_address, second_step);
  EXPECT_LT(second_step * KeyLayout::steps_max + last_address, layout.priority(1));
  EXPECT_EQ(layout.same_instant(second_step, 1), layout.priority(1) | second_step);
  EXPECT_EQ(layout.same_instant(layout.priority(1) | second_step, 0), layout.priority(1) | second_step);
  EXPECT_EQ(KeyLayout(4096, 256).entities_max(), (1U << 23) - 1);
}

}  // namespace
}  // namespace ebb::detail
