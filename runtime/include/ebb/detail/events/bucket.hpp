#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "ebb/detail/memory/pages.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {

/// Aligned chunks of one size. The one freed last is reused first, while it is still in cache.
class ChunkPool {
 public:
  static constexpr std::size_t chunk_bytes = Pages::alignment;

  std::byte* allocate();
  void release(std::byte* chunk) { free_.push(chunk); }

 private:
  Tape<std::byte*> free_;
  std::vector<Pages> slabs_;
  std::size_t slab_used_ = 0;
};

/// An unordered bag of values in a chain of chunks. A chunk starts with the previous chunk's end, and its values
/// finish exactly at its own end, so one pointer tells both where to write and whether there is room.
template <class T>
class Bucket {
 public:
  [[nodiscard]] bool empty() const { return next_ == nullptr; }

  void push(const T& value, ChunkPool& pool) {
    if (std::bit_cast<std::uintptr_t>(next_) % ChunkPool::chunk_bytes == 0) [[unlikely]]
      add_chunk(pool);
    *next_++ = value;
  }

  void move_to(Tape<T>& values, ChunkPool& pool) {
    while (next_ != nullptr) {
      std::byte* chunk = chunk_of(next_);
      T* previous = *reinterpret_cast<T**>(chunk);
      if (previous != nullptr) prefetch(chunk_of(previous));
      values.append(first_in(chunk), next_);
      next_ = previous;
      pool.release(chunk);
    }
  }

 private:
  static constexpr std::size_t capacity = (ChunkPool::chunk_bytes - sizeof(T*)) / sizeof(T);

  static T* first_in(std::byte* chunk) { return reinterpret_cast<T*>(chunk + ChunkPool::chunk_bytes) - capacity; }

  static std::byte* chunk_of(T* end) {
    auto* last = reinterpret_cast<std::byte*>(end - 1);
    return last - std::bit_cast<std::uintptr_t>(last) % ChunkPool::chunk_bytes;
  }

  static void prefetch(const std::byte* chunk) {
    for (std::size_t line = 0; line < ChunkPool::chunk_bytes; line += 64) __builtin_prefetch(chunk + line);
  }

  [[gnu::noinline]] void add_chunk(ChunkPool& pool) {
    std::byte* chunk = pool.allocate();
    *reinterpret_cast<T**>(chunk) = next_;
    next_ = first_in(chunk);
  }

  T* next_ = nullptr;
};

}  // namespace ebb::detail
