#include "ebb/detail/language/changes.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "../values/samples.hpp"
#include "ebb/detail/worker/counters.hpp"

namespace ebb::detail {
namespace {

using samples::here;
using samples::Sampler;
using samples::Tree;

using Undo = std::function<void(Rewind&)>;

// Each overload of `change` makes one seeded change, which may fault, and returns its inverse.

template <class T>
Undo change(auto& journal, List<T>& list, Sampler& sampler) {
  const auto value = sampler.make<T>();
  const std::size_t i = sampler.below(list.size() + 2);
  switch (sampler.below(10)) {
    case 0: detail::pop_back(journal, list, here); return [&](Rewind& r) { undo_pop_back(r, list); };
    case 1: insert_at(journal, list, i, value, here); return [&, i](Rewind& r) { undo_insert_at(r, list, i); };
    case 2: remove_at(journal, list, i, here); return [&, i](Rewind& r) { undo_remove_at(r, list, i); };
    case 3: swap_remove(journal, list, i, here); return [&, i](Rewind& r) { undo_swap_remove(r, list, i); };
    case 4: resize(journal, list, sampler.below(12), value, here); return [&](Rewind& r) { undo_resize(r, list); };
    case 5: detail::sort(journal, list); return [&](Rewind& r) { undo_sort(r, list); };
    case 6: assign(journal, at(list, i, here), value); return [&, i](Rewind& r) { r.restore(list[i]); };
    default: push_back(journal, list, value); return [&](Rewind& r) { undo_push_back(r, list); };
  }
}

template <class T>
Undo change(auto& journal, Queue<T>& queue, Sampler& sampler) {
  const auto value = sampler.make<T>();
  switch (sampler.below(5)) {
    case 0: pop_back(journal, queue, here); return [&](Rewind& r) { undo_pop_back(r, queue); };
    case 1: pop_front(journal, queue, here); return [&](Rewind& r) { undo_pop_front(r, queue); };
    case 2: push_front(journal, queue, value); return [&](Rewind& r) { undo_push_front(r, queue); };
    default: push_back(journal, queue, value); return [&](Rewind& r) { undo_push_back(r, queue); };
  }
}

template <class T>
Undo change(auto& journal, Heap<T>& heap, Sampler& sampler) {
  if (sampler.below(3) == 0) {
    heap_pop(journal, heap, here);
    return [&](Rewind& r) { undo_heap_pop(r, heap); };
  }
  heap_push(journal, heap, sampler.make<T>());
  return [&](Rewind& r) { undo_heap_push(r, heap); };
}

template <class Container>
Undo change(auto& journal, Container& container, Sampler& sampler) {
  const auto key = sampler.make<typename Container::key_type>();
  if (sampler.below(3) == 0) {
    remove_key(journal, container, key);
    return [&, key](Rewind& r) { undo_remove_key(r, container, key); };
  }
  if constexpr (Mapping<Container>) {
    put(journal, container, key, sampler.make<typename Container::mapped_type>());
    return [&, key](Rewind& r) { undo_put(r, container, key); };
  } else {
    insert_key(journal, container, key);
    return [&, key](Rewind& r) { undo_insert_key(r, container, key); };
  }
}

/// Empty if the change faulted.
Undo change_or_clear(auto& journal, auto& container, Sampler& sampler) {
  if (sampler.below(60) == 0) {
    clear(journal, container);
    return [&](Rewind& r) { undo_clear(r, container); };
  }
  try {
    return change(journal, container, sampler);
  } catch (const RaisedFault&) {
    return {};
  }
}

class Stingy final : public Allowance {
  void grant(std::size_t bytes, bool /*speculative*/) override {
    if (bytes > 1'000'000) throw Deferred{Rare::deferred_allocation};
  }
};

class Changes : public testing::Test {
 protected:
  void TearDown() override {
    for (const std::byte* next = effects.begin(); next != effects.end(); next = effect_at(next).end()) {
      const auto saved = effect_at(next).read<SavedObject>();
      saved.destroy(saved.object);
    }
  }

  /// Alternates bursts of changes with partial rollbacks, as an optimistic run does.
  template <class Container>
  void expect_reversible() {
    struct Step {
      Undo undo;
      Container before;
      std::size_t journal_size;
    };
    std::vector<Step> steps;
    Container container;
    Sampler sampler(1);
    std::size_t size_max = 0;
    for (int burst = 0; burst < 200; ++burst) {
      for (std::size_t n = sampler.below(30); n > 0; --n) {
        Step step{{}, container, journal.bytes().size()};
        Container unjournalled = container;
        Sampler twin = sampler;
        change_or_clear(no_journal, unjournalled, twin);
        step.undo = change_or_clear(journal, container, sampler);
        ASSERT_EQ(to_text(container), to_text(unjournalled));
        size_max = std::max(size_max, container.size());
        steps.push_back(std::move(step));
      }
      const std::size_t kept = burst == 199 ? 0 : steps.size() - std::min(steps.size(), sampler.below(20));
      for (; steps.size() > kept; steps.pop_back()) {
        Rewind rewind(journal.bytes().end());
        if (steps.back().undo) steps.back().undo(rewind);
        ASSERT_EQ(to_text(container), to_text(steps.back().before));
        ASSERT_EQ(rewind.position(), journal.bytes().begin() + steps.back().journal_size);
        journal.bytes().truncate(steps.back().journal_size);
      }
    }
    EXPECT_GT(size_max, 8U);
  }

  Stingy allowance;
  EffectTape effects;
  UndoJournal journal{effects, allowance};
  const NoJournal no_journal{allowance, false};
};

TEST_F(Changes, ToListsAreReversible) {
  expect_reversible<List<double>>();
  expect_reversible<List<Tree>>();
}

TEST_F(Changes, ToQueuesAreReversible) {
  expect_reversible<Queue<bool>>();
  expect_reversible<Queue<std::string>>();
}

TEST_F(Changes, ToHeapsAreReversible) {
  expect_reversible<Heap<std::int16_t>>();
  expect_reversible<Heap<std::string>>();
}

TEST_F(Changes, ToSetsAndMapsAreReversible) {
  expect_reversible<Set<std::string>>();
  expect_reversible<Map<float, LargeArray<std::string, 2>>>();
}

TEST_F(Changes, ToListsDoWhatTheyAreNamed) {
  List<int> list{5, 6, 7, 8};
  EXPECT_EQ(swap_remove(journal, list, 0, here), 5);
  insert_at(journal, list, 3, 9, here);
  EXPECT_EQ(remove_at(journal, list, 1, here), 6);
  resize(journal, list, 5, 1, here);
  EXPECT_EQ(pop_back(journal, list, here), 1);
  EXPECT_EQ(to_text(list), "[8, 7, 9, 1]");
  detail::sort(journal, list);
  EXPECT_EQ(to_text(list), "[1, 7, 8, 9]");
}

TEST_F(Changes, ToSetsSayWhetherTheyMadeADifference) {
  Set<int> set;
  EXPECT_TRUE(insert_key(journal, set, 1));
  EXPECT_FALSE(insert_key(journal, set, 1));
  EXPECT_TRUE(remove_key(journal, set, 1));
  EXPECT_FALSE(remove_key(journal, set, 1));
}

TEST_F(Changes, MayAssignAPartToItsWhole) {
  Tree tree{"root", {{"branch", {{"leaf", {}}}}}};
  const std::string before = to_text(tree);
  assign(journal, tree, tree.children[0]);
  EXPECT_EQ(tree.label, "branch");
  Rewind(journal.bytes().end()).restore(tree);
  EXPECT_EQ(to_text(tree), before);
}

TEST_F(Changes, FaultBeforeTouchingAnything) {
  List<int> list{1, 2};
  Queue<int> queue;
  Heap<int> heap;
  EXPECT_FAULT(insert_at(journal, list, 3, 0, here), "index 3 is out of range: the length is 2");
  EXPECT_FAULT(remove_at(journal, list, 2U, here), "index 2 is out of range: the length is 2");
  EXPECT_FAULT(swap_remove(journal, list, std::int8_t{-1}, here), "index -1 is out of range: the length is 2");
  EXPECT_FAULT(resize(journal, list, -1, 0, here), "a list cannot have -1 elements");
  EXPECT_FAULT(pop_back(journal, queue, here), "the container is empty");
  EXPECT_FAULT(pop_front(journal, queue, here), "the container is empty");
  EXPECT_FAULT(heap_pop(journal, heap, here), "the container is empty");
  EXPECT_THROW(resize(journal, list, 100'000'000, 0, here), Deferred);
  EXPECT_EQ(to_text(list), "[1, 2]");
  EXPECT_TRUE(journal.bytes().empty());
}

TEST_F(Changes, AskBeforeALargeContainerGrowsOrIsCopied) {
  auto list = repeat<List<double>>(1, 1 << 17);
  EXPECT_THROW(push_back(journal, list, 2), Deferred);
  EXPECT_THROW(insert_at(no_journal, list, 0, 2, here), Deferred);
  EXPECT_THROW(detail::sort(journal, list), Deferred);
  List<List<double>> lists;
  EXPECT_THROW(resize(journal, lists, 2, list, here), Deferred);
  EXPECT_EQ(list.size() + lists.size(), 1U << 17);
  EXPECT_TRUE(journal.bytes().empty());
}

TEST(Lookup, MapsFaultOrFallBack) {
  Map<std::string, int> map{{"a", 1}};
  at(map, "a", here) += 1;
  EXPECT_EQ(detail::get(map, "a", 7), 2);
  EXPECT_EQ(detail::get(map, "b", 7), 7);
  EXPECT_FAULT(at(map, "{b}", here), "the map has no key \"{b}\"");
  EXPECT_TRUE(contains(map, "a"));
  EXPECT_EQ(len(map), 1U);
}

TEST(Lookup, SequencesAreChecked) {
  const Queue<int> queue{1, 2, 3};
  EXPECT_EQ(front(queue, here), 1);
  EXPECT_EQ(at(queue, 1, here), 2);
  EXPECT_EQ(back(queue, here), 3);
  EXPECT_FAULT(back(Queue<int>{}, here), "the container is empty");
  EXPECT_FAULT(at(std::array{1, 2}, std::uint64_t{1} << 32, here), "index 4294967296 is out of range: the length is 2");
}

TEST(Lookup, ContainsUsesTheTotalOrder) {
  const List<double> list{0.0, std::nan("")};
  EXPECT_TRUE(contains(list, -std::nan("")));
  EXPECT_FALSE(contains(list, -0.0));
}

TEST(Lookup, RepeatFillsListsAndArrays) {
  EXPECT_EQ(to_text(repeat<List<int>>(4, 3)), "[4, 4, 4]");
  EXPECT_EQ(to_text(repeat<std::array<bool, 2>>(true, 2)), "[true, true]");
  EXPECT_EQ(to_text(repeat<LargeArray<int, 2>>(5, 2)), "[5, 5]");
}

}  // namespace
}  // namespace ebb::detail
