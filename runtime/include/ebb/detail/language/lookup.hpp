// Checked reads of containers.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/values/repeat.hpp"
#include "ebb/values.hpp"

namespace ebb::detail {

template <class Container>
std::uint32_t len(const Container& container) {
  return static_cast<std::uint32_t>(container.size());
}

/// `index` as a position below `end`, in a container of `size` elements. A negative index wraps to a huge one.
std::size_t checked_index(std::integral auto index, std::size_t end, std::size_t size, Site site) {
  if (static_cast<std::uint64_t>(index) >= end)
    raise_fault(site, "index {} is out of range: the length is {}", index, size);
  return static_cast<std::size_t>(index);
}

inline void check_not_empty(bool empty, Site site) {
  if (empty) raise_fault(site, "the container is empty");
}

template <class Sequence>
  requires(!Mapping<std::remove_cvref_t<Sequence>>)
auto& at(Sequence&& sequence, std::integral auto index, Site site) {
  return sequence[checked_index(index, sequence.size(), sequence.size(), site)];
}

template <class M>
  requires Mapping<std::remove_cvref_t<M>>
auto& at(M&& map, const typename std::remove_cvref_t<M>::key_type& key, Site site) {
  const auto found = map.find(key);
  if (found == map.end()) raise_fault(site, "the map has no key {}", detail::to_text(key));
  return found->second;
}

template <class Key, class Value>
Value get(const Map<Key, Value>& map, const std::type_identity_t<Key>& key,
          const std::type_identity_t<Value>& fallback) {
  const auto found = map.find(key);
  return found == map.end() ? fallback : found->second;
}

template <class Container>
bool contains(const Container& container, const typename Container::key_type& key) {
  return container.contains(key);
}

template <class Sequence>
  requires(!requires { typename Sequence::key_type; })
bool contains(const Sequence& sequence, const typename Sequence::value_type& value) {
  return std::any_of(sequence.begin(), sequence.end(),
                     [&](const auto& item) { return ebb::compare(item, value) == 0; });
}

template <class T>
const T& front(const Queue<T>& queue, Site site) {
  check_not_empty(queue.empty(), site);
  return queue.front();
}

template <class T>
const T& back(const Queue<T>& queue, Site site) {
  check_not_empty(queue.empty(), site);
  return queue.back();
}

template <class T>
const T& top(const Heap<T>& heap, Site site) {
  check_not_empty(heap.empty(), site);
  return heap.top();
}

}  // namespace ebb::detail
