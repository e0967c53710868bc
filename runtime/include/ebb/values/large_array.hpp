#pragma once

#include <cstddef>
#include <initializer_list>

#include "ebb/values/list.hpp"

namespace ebb {

/// `[T; N]` when it is too large for the stack. Smaller ones are std::array.
template <class T, std::size_t N>
class LargeArray {
 public:
  using value_type = T;

  LargeArray() { items_.resize(N); }
  LargeArray(std::initializer_list<T> items) : items_(items) { items_.resize(N); }

  static constexpr std::size_t size() { return N; }
  static constexpr bool empty() { return N == 0; }
  T& operator[](std::size_t i) { return items_[i]; }
  const T& operator[](std::size_t i) const { return items_[i]; }
  T* begin() { return items_.begin(); }
  T* end() { return items_.end(); }
  [[nodiscard]] const T* begin() const { return items_.begin(); }
  [[nodiscard]] const T* end() const { return items_.end(); }

 private:
  List<T> items_;
};

}  // namespace ebb
