#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>

#include "ebb/detail/values/capacity.hpp"

namespace ebb {

/// `list<T>`. Unlike std::vector it takes 16 bytes, holds real `bool`s and accepts an element type that is still
/// incomplete, as in a struct that holds a list of itself. Spare capacity holds default or moved-from values.
template <class T>
class List {
 public:
  using value_type = T;

  List() noexcept : items_(nullptr) {}
  List(std::initializer_list<T> items) : List(items.begin(), items.size()) {}
  List(const List& other) : List(other.items_, other.size_) {}
  List(List&& other) noexcept : List() { swap(other); }
  List& operator=(List other) noexcept {
    swap(other);
    return *this;
  }
  ~List() { delete[] items_; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  T& operator[](std::size_t i) { return items_[i]; }
  const T& operator[](std::size_t i) const { return items_[i]; }
  T* begin() { return items_; }
  T* end() { return items_ + size_; }
  [[nodiscard]] const T* begin() const { return items_; }
  [[nodiscard]] const T* end() const { return items_ + size_; }

  void push_back(T value) {
    if (size_ == capacity_) grow(std::size_t{size_} + 1);
    items_[size_++] = std::move(value);
  }
  T pop_back() { return std::move(items_[--size_]); }

  void insert(std::size_t i, T value) {
    push_back(std::move(value));
    std::rotate(begin() + i, end() - 1, end());
  }
  T remove(std::size_t i) {
    std::rotate(begin() + i, begin() + i + 1, end());
    return pop_back();
  }

  void resize(std::size_t size, const T& fill = T{}) {
    if (size > capacity_) {
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it may be an element, which growing moves.
      const T kept = fill;
      grow(size);
      fill_to(size, kept);
    } else {
      truncate(size);
      fill_to(size, fill);
    }
  }
  void clear() { truncate(0); }

 private:
  List(const T* items, std::size_t size) : List() {
    if (size == 0) return;
    grow(size);
    std::copy_n(items, size, items_);
    size_ = static_cast<std::uint32_t>(size);
  }

  void fill_to(std::size_t size, const T& fill) {
    for (; size_ < size; ++size_) items_[size_] = fill;
  }
  // Popping, unlike just lowering the size, frees what the elements own.
  void truncate(std::size_t size) {
    while (size_ > size) pop_back();
  }

  void swap(List& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  [[gnu::noinline]] void grow(std::size_t needed) {
    const std::uint32_t capacity = detail::grown_capacity(capacity_, needed);
    T* items = new T[capacity]();
    std::move(begin(), end(), items);
    delete[] std::exchange(items_, items);
    capacity_ = capacity;
  }

  T* items_;
  std::uint32_t size_ = 0;
  std::uint32_t capacity_ = 0;
};

}  // namespace ebb
