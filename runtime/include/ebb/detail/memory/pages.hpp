#pragma once

#include <cstddef>
#include <utility>

namespace ebb::detail {

/// Zeroed memory, aligned to `Pages::alignment`. All but small blocks lie on huge pages, where the system gives them.
class Pages {
 public:
  static constexpr std::size_t alignment = 1024;

  Pages() = default;
  /// Throws std::bad_alloc.
  explicit Pages(std::size_t bytes);
  Pages(Pages&& other) noexcept : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Pages();

  template <class T = std::byte>
  [[nodiscard]] T* data() const {
    return static_cast<T*>(data_);
  }
  /// At least what was asked for.
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  void* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace ebb::detail
