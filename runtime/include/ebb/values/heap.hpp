#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>

#include "ebb/values/compare.hpp"
#include "ebb/values/list.hpp"

namespace ebb {

namespace detail {
struct HeapSteps;
}

/// `heap<T>`: a binary heap with the least element on top.
template <class T>
class Heap {
 public:
  using value_type = T;

  Heap() = default;
  Heap(std::initializer_list<T> items) {
    for (const T& item : items) push(item);
  }

  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] bool empty() const { return items_.empty(); }
  [[nodiscard]] const T& top() const { return items_[0]; }

  [[nodiscard]] const List<T>& unordered() const { return items_; }
  /// The elements, least first.
  [[nodiscard]] List<T> sorted() const {
    List<T> items = items_;
    std::sort(items.begin(), items.end(), detail::Less{});
    return items;
  }

  void push(T value) { rise(std::move(value)); }
  T pop() {
    T least = std::move(items_[0]);
    sink_last();
    return least;
  }
  void clear() { items_.clear(); }

 private:
  friend struct detail::HeapSteps;

  static std::size_t parent(std::size_t i) { return (i - 1) / 2; }

  // Both return where the moving element came to rest, which is all that undoing them needs.
  std::uint32_t rise(T value) {
    items_.push_back(std::move(value));
    std::size_t i = size() - 1;
    for (; i > 0 && detail::Less{}(items_[i], items_[parent(i)]); i = parent(i))
      std::swap(items_[i], items_[parent(i)]);
    return static_cast<std::uint32_t>(i);
  }
  std::uint32_t sink_last() {
    T value = items_.pop_back();
    if (empty()) return 0;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size(); child = 2 * hole + 1) {
      if (child + 1 < size() && detail::Less{}(items_[child + 1], items_[child])) ++child;
      if (!detail::Less{}(items_[child], value)) break;
      items_[hole] = std::move(items_[child]);
      hole = child;
    }
    items_[hole] = std::move(value);
    return static_cast<std::uint32_t>(hole);
  }

  List<T> items_;
};

}  // namespace ebb
