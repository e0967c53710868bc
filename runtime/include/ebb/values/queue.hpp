#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <utility>

#include "ebb/values/list.hpp"

namespace ebb {

/// `queue<T>`: a ring. An empty one owns no memory, where an empty std::deque owns over 500 bytes.
template <class T>
class Queue {
 public:
  using value_type = T;

  class Iterator {
   public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    using pointer = const T*;
    using reference = const T&;

    Iterator() = default;
    Iterator(const Queue* queue, std::size_t position) : queue_(queue), position_(position) {}
    const T& operator*() const { return (*queue_)[position_]; }
    const T* operator->() const { return &**this; }
    Iterator& operator++() {
      ++position_;
      return *this;
    }
    Iterator operator++(int) { return {queue_, position_++}; }
    bool operator==(const Iterator& other) const { return position_ == other.position_; }

   private:
    const Queue* queue_ = nullptr;
    std::size_t position_ = 0;
  };

  Queue() = default;
  Queue(std::initializer_list<T> items) { append(items); }
  Queue(const Queue& other) { append(other); }
  Queue(Queue&& other) noexcept { swap(other); }
  Queue& operator=(Queue other) noexcept {
    swap(other);
    return *this;
  }
  ~Queue() = default;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t capacity() const { return ring_.size(); }
  T& operator[](std::size_t i) { return ring_[wrap(head_ + i)]; }
  const T& operator[](std::size_t i) const { return ring_[wrap(head_ + i)]; }
  [[nodiscard]] const T& front() const { return (*this)[0]; }
  [[nodiscard]] const T& back() const { return (*this)[size_ - 1]; }
  [[nodiscard]] Iterator begin() const { return {this, 0}; }
  [[nodiscard]] Iterator end() const { return {this, size_}; }

  void push_back(T value) {
    if (size_ == ring_.size()) grow();
    (*this)[size_++] = std::move(value);
  }
  void push_front(T value) {
    if (size_ == ring_.size()) grow();
    head_ = wrap(head_ - 1);
    ++size_;
    ring_[head_] = std::move(value);
  }
  T pop_back() { return std::move((*this)[--size_]); }
  T pop_front() {
    --size_;
    return std::move(ring_[std::exchange(head_, wrap(head_ + 1))]);
  }
  void clear() {
    while (!empty()) pop_back();
  }

 private:
  [[nodiscard]] std::uint32_t wrap(std::size_t i) const { return static_cast<std::uint32_t>(i & (ring_.size() - 1)); }

  template <class Items>
  void append(const Items& items) {
    for (const T& item : items) push_back(item);
  }

  void swap(Queue& other) noexcept {
    std::swap(ring_, other.ring_);
    std::swap(head_, other.head_);
    std::swap(size_, other.size_);
  }

  [[gnu::noinline]] void grow() {
    List<T> ring;
    ring.resize(ring_.empty() ? 4 : 2 * ring_.size());
    for (std::size_t i = 0; i < size_; ++i) ring[i] = std::move((*this)[i]);
    ring_ = std::move(ring);
    head_ = 0;
  }

  List<T> ring_;  // Its size is zero or a power of two.
  std::uint32_t head_ = 0;
  std::uint32_t size_ = 0;
};

}  // namespace ebb
