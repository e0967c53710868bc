// Every way to change a container, each beside its inverse.
//
// A change either throws before touching the container or the journal, or completes. It journals only what its inverse
// cannot know; an index or key is passed to the inverse by the reverse handler, which recomputes it where it can.
// With NoJournal each reduces to the plain operation.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "ebb/detail/language/arithmetic.hpp"
#include "ebb/detail/language/lookup.hpp"
#include "ebb/detail/rollback/journal.hpp"
#include "ebb/detail/values/footprint.hpp"
#include "ebb/values.hpp"

namespace ebb::detail {

// Any place

template <class Journal, class T>
[[gnu::always_inline]] inline void assign(Journal& journal, T& place, Same<T> value) {
  journal.save(std::move(place));
  place = std::move(value);
}

template <class Journal, class Container>
void clear(Journal& journal, Container& container) {
  if constexpr (Journal::records) {
    detail::assign(journal, container, Container{});
  } else {
    container.clear();
  }
}
template <class Container>
void undo_clear(Rewind& journal, Container& container) {
  journal.restore(container);
}

// Lists and queues

/// Comes before adding an element. The element's own memory was counted where it was made.
template <class Journal, class Sequence>
[[gnu::always_inline]] inline void before_growing(Journal& journal, const Sequence& sequence) {
  if (sequence.size() == sequence.capacity()) [[unlikely]]
    journal.before_allocating((2 * sequence.size() + 1) * sizeof(typename Sequence::value_type));
}

template <class Journal, class Sequence>
[[gnu::always_inline]] inline void push_back(Journal& journal, Sequence& sequence,
                                             typename Sequence::value_type value) {
  before_growing(journal, sequence);
  sequence.push_back(std::move(value));
}
template <class Sequence>
[[gnu::always_inline]] inline void undo_push_back(Rewind& /*journal*/, Sequence& sequence) {
  sequence.pop_back();
}

template <class Journal, class Sequence>
[[gnu::always_inline]] inline typename Sequence::value_type pop_back(Journal& journal, Sequence& sequence, Site site) {
  check_not_empty(sequence.empty(), site);
  journal.save(sequence[sequence.size() - 1]);
  return sequence.pop_back();
}
template <class Sequence>
[[gnu::always_inline]] inline void undo_pop_back(Rewind& journal, Sequence& sequence) {
  sequence.push_back(journal.take<typename Sequence::value_type>());
}

template <class Journal, class T>
[[gnu::always_inline]] inline void push_front(Journal& journal, Queue<T>& queue, Same<T> value) {
  before_growing(journal, queue);
  queue.push_front(std::move(value));
}
template <class T>
[[gnu::always_inline]] inline void undo_push_front(Rewind& /*journal*/, Queue<T>& queue) {
  queue.pop_front();
}

template <class Journal, class T>
[[gnu::always_inline]] inline T pop_front(Journal& journal, Queue<T>& queue, Site site) {
  journal.save(detail::front(queue, site));
  return queue.pop_front();
}
template <class T>
[[gnu::always_inline]] inline void undo_pop_front(Rewind& journal, Queue<T>& queue) {
  queue.push_front(journal.take<T>());
}

template <class Journal, class T>
void insert_at(Journal& journal, List<T>& list, std::integral auto index, Same<T> value, Site site) {
  const std::size_t place = checked_index(index, list.size() + 1, list.size(), site);
  before_growing(journal, list);
  list.insert(place, std::move(value));
}
template <class T>
void undo_insert_at(Rewind& /*journal*/, List<T>& list, std::integral auto index) {
  list.remove(static_cast<std::size_t>(index));
}

template <class Journal, class T>
T remove_at(Journal& journal, List<T>& list, std::integral auto index, Site site) {
  journal.save(detail::at(list, index, site));
  return list.remove(static_cast<std::size_t>(index));
}
template <class T>
void undo_remove_at(Rewind& journal, List<T>& list, std::integral auto index) {
  list.insert(static_cast<std::size_t>(index), journal.take<T>());
}

template <class Journal, class T>
T swap_remove(Journal& journal, List<T>& list, std::integral auto index, Site site) {
  T& element = detail::at(list, index, site);
  journal.save(element);
  std::iter_swap(&element, list.end() - 1);
  return list.pop_back();
}
template <class T>
void undo_swap_remove(Rewind& journal, List<T>& list, std::integral auto index) {
  list.push_back(journal.take<T>());
  std::iter_swap(list.begin() + index, list.end() - 1);
}

template <class Journal, class T>
// NOLINTNEXTLINE(performance-unnecessary-value-param): as in every change, the value may come from the container.
void resize(Journal& journal, List<T>& list, std::integral auto length, Same<T> fill, Site site) {
  if (static_cast<std::uint64_t>(length) > elements_max) raise_fault(site, "a list cannot have {} elements", length);
  const auto size = static_cast<std::size_t>(length);
  const std::uint32_t old_size = detail::len(list);
  if (size > old_size) {
    const std::size_t storage = size > list.capacity() ? std::max(size, 2 * list.capacity()) * sizeof(T) : 0;
    journal.before_allocating(storage + times(size - old_size, detail::footprint(fill) - sizeof(T)));
  }
  for (std::size_t i = old_size; i > size; --i) journal.save(std::move(list[i - 1]));
  list.resize(size, fill);
  journal.save(old_size);
}
template <class T>
void undo_resize(Rewind& journal, List<T>& list) {
  const auto old_size = journal.take<std::uint32_t>();
  while (list.size() < old_size) list.push_back(journal.take<T>());
  list.resize(old_size);
}

template <class Journal, class T>
void sort(Journal& journal, List<T>& list) {
  if constexpr (Journal::records) journal.before_allocating(detail::footprint(list));
  journal.save(list);
  std::sort(list.begin(), list.end(), Less{});
}
template <class T>
void undo_sort(Rewind& journal, List<T>& list) {
  journal.restore(list);
}

// Heaps

/// Undoing restores the exact layout, because the positions saved by earlier changes refer to it.
struct HeapSteps {
  template <class T>
  static std::uint32_t push(Heap<T>& heap, T value) {
    return heap.rise(std::move(value));
  }

  template <class T>
  static void unpush(Heap<T>& heap, std::size_t rest) {
    T carried = heap.items_.pop_back();
    for (std::size_t i = heap.size(); i != rest;) {
      i = Heap<T>::parent(i);
      std::swap(carried, heap.items_[i]);
    }
  }

  template <class T>
  static std::pair<T, std::uint32_t> pop(Heap<T>& heap) {
    T least = std::move(heap.items_[0]);
    return {std::move(least), heap.sink_last()};
  }

  template <class T>
  static void unpop(Heap<T>& heap, T least, std::size_t rest) {
    if (heap.empty()) return heap.items_.push_back(std::move(least));
    heap.items_.push_back(std::move(heap.items_[rest]));
    for (std::size_t i = rest; i > 0; i = Heap<T>::parent(i))
      heap.items_[i] = std::move(heap.items_[Heap<T>::parent(i)]);
    heap.items_[0] = std::move(least);
  }
};

template <class Journal, class T>
void heap_push(Journal& journal, Heap<T>& heap, Same<T> value) {
  before_growing(journal, heap.unordered());
  journal.save(HeapSteps::push(heap, std::move(value)));
}
template <class T>
void undo_heap_push(Rewind& journal, Heap<T>& heap) {
  HeapSteps::unpush(heap, journal.take<std::uint32_t>());
}

template <class Journal, class T>
T heap_pop(Journal& journal, Heap<T>& heap, Site site) {
  journal.save(detail::top(heap, site));
  auto [least, rest] = HeapSteps::pop(heap);
  journal.save(rest);
  return std::move(least);
}
template <class T>
void undo_heap_pop(Rewind& journal, Heap<T>& heap) {
  const auto rest = journal.take<std::uint32_t>();
  HeapSteps::unpop(heap, journal.take<T>(), rest);
}

// Sets and maps

template <class Journal, class T>
bool insert_key(Journal& journal, Set<T>& set, const Same<T>& key) {
  journal.before_allocating(tree_node_bytes + detail::footprint(key));
  const bool inserted = set.insert(key).second;
  journal.save(inserted);
  return inserted;
}
template <class T>
void undo_insert_key(Rewind& journal, Set<T>& set, const Same<T>& key) {
  if (journal.take<bool>()) set.erase(key);
}

template <class Journal, class Container>
bool remove_key(Journal& journal, Container& container, const typename Container::key_type& key) {
  const auto found = container.find(key);
  const bool present = found != container.end();
  if (present) {
    if constexpr (Mapping<Container>) journal.save(std::move(found->second));
    container.erase(found);
  }
  journal.save(present);
  return present;
}
template <class Container>
void undo_remove_key(Rewind& journal, Container& container, const typename Container::key_type& key) {
  if (!journal.take<bool>()) return;
  if constexpr (Mapping<Container>) {
    container.emplace(key, journal.take<typename Container::mapped_type>());
  } else {
    container.insert(key);
  }
}

/// `map[key] = value`.
template <class Journal, class Key, class Value>
void put(Journal& journal, Map<Key, Value>& map, const Same<Key>& key, Same<Value> value) {
  journal.before_allocating(tree_node_bytes + detail::footprint(key) + sizeof value);
  const auto [entry, inserted] = map.try_emplace(key);
  if (!inserted) journal.save(std::move(entry->second));
  entry->second = std::move(value);
  journal.save(inserted);
}
template <class Key, class Value>
void undo_put(Rewind& journal, Map<Key, Value>& map, const Same<Key>& key) {
  if (journal.take<bool>()) {
    map.erase(key);
  } else {
    journal.restore(map.find(key)->second);
  }
}

}  // namespace ebb::detail
