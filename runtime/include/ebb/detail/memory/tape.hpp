#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "ebb/detail/memory/pages.hpp"

namespace ebb::detail {

/// Contiguous plain values, appended at the tail and forgotten at the head. A value keeps its position for life;
/// positions count bytes modulo 2^32, and the space can be three times what is held, so they serve up to 1 GiB.
template <class T>
class Tape {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  using Position = std::uint32_t;

  Tape() = default;
  Tape(Tape&& other) noexcept { swap(other); }
  Tape& operator=(Tape&& other) noexcept {
    Tape(std::move(other)).swap(*this);
    return *this;
  }

  [[nodiscard]] T* begin() const { return head_; }
  [[nodiscard]] T* end() const { return tail_; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(tail_ - head_); }
  [[nodiscard]] bool empty() const { return head_ == tail_; }

  [[nodiscard]] Position position_of(const T* value) const { return low_bits(value) + bias_; }
  [[nodiscard]] Position end_position() const { return position_of(tail_); }
  [[nodiscard]] T* at(Position position) const {
    return reinterpret_cast<T*>(pages_.data() + static_cast<Position>(position - position_of(pages_.data<T>())));
  }

  /// Whether `count` more values fit, after growing if it must and can.
  bool reserve(std::size_t count) noexcept {
    return static_cast<std::size_t>(limit_ - tail_) >= count || try_make_room(count);
  }
  /// Appends `count` unset values that have been reserved.
  T* extend_reserved(std::size_t count) noexcept { return std::exchange(tail_, tail_ + count); }

  /// Appends `count` unset values. It may move the others.
  T* extend(std::size_t count) {
    if (static_cast<std::size_t>(limit_ - tail_) < count) [[unlikely]]
      make_room(count);
    return extend_reserved(count);
  }
  /// `value` is not on this tape, here and in `append`: making room may move it first.
  void push(const T& value) {
    if (tail_ == limit_) [[unlikely]]
      make_room(1);
    *tail_++ = value;
  }
  void append(const T* first, const T* last) {
    const auto count = static_cast<std::size_t>(last - first);
    if (count != 0) std::memcpy(extend(count), first, count * sizeof(T));
  }

  void forget_before(T* value) { head_ = value; }
  void truncate(std::size_t size) { tail_ = head_ + size; }
  void clear() {
    bias_ = end_position() - low_bits(pages_.data<T>());
    head_ = tail_ = pages_.data<T>();
  }

 private:
  static Position low_bits(const T* value) { return static_cast<Position>(std::bit_cast<std::uintptr_t>(value)); }

  void swap(Tape& other) noexcept {
    std::swap(tail_, other.tail_);
    std::swap(limit_, other.limit_);
    std::swap(head_, other.head_);
    std::swap(pages_, other.pages_);
    std::swap(bias_, other.bias_);
  }

  [[gnu::noinline]] bool try_make_room(std::size_t count) noexcept {
    try {
      make_room(count);
      return true;
    } catch (const std::bad_alloc&) {
      return false;
    }
  }

  // Slides the values to the start, and uses no more of the pages than it must, so a tape in steady use stays in cache.
  [[gnu::noinline]] void make_room(std::size_t count) {
    const std::size_t held = size();
    const Position first = position_of(head_);
    const auto capacity = std::max(3 * held + count, static_cast<std::size_t>(limit_ - pages_.data<T>()));
    Pages old;
    if (capacity * sizeof(T) > pages_.size())
      old = std::exchange(pages_, Pages(std::max(capacity * sizeof(T), 2 * pages_.size())));
    if (held != 0 && head_ != pages_.data<T>())
      std::memmove(pages_.data(), static_cast<const void*>(head_), held * sizeof(T));
    head_ = pages_.data<T>();
    bias_ = first - low_bits(head_);
    tail_ = head_ + held;
    limit_ = head_ + std::max(capacity, Pages::alignment / sizeof(T));
  }

  T* tail_ = nullptr;
  T* limit_ = nullptr;
  T* head_ = nullptr;
  Pages pages_;
  Position bias_ = 0;
};

}  // namespace ebb::detail
