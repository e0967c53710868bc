#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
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
  [[nodiscard]] std::size_t bytes_in_use() const { return (made_ - free_.size()) * chunk_bytes; }

 private:
  Tape<std::byte*> free_;
  std::vector<Pages> slabs_;
  std::size_t slab_used_ = 0;
  std::size_t made_ = 0;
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

  /// Shows `visit` the values, a span at a time. It may release each span's chunk.
  void for_each_chunk(auto visit) const {
    for (T* end = next_; end != nullptr;) {
      std::byte* chunk = chunk_of(end);
      T* previous = *reinterpret_cast<T**>(chunk);
      if (previous != nullptr) prefetch(chunk_of(previous));
      visit(std::span<T>(first_in(chunk), std::exchange(end, previous)));
    }
  }

  /// Has the next walk go from the oldest chunk to the newest. Nothing may be pushed before that walk has emptied it.
  void reverse() {
    T* reversed = nullptr;
    for_each_chunk([&](std::span<T> some) {
      T* end = some.data() + some.size();
      *reinterpret_cast<T**>(chunk_of(end)) = std::exchange(reversed, end);
    });
    next_ = reversed;
  }

  void move_to(Tape<T>& values, ChunkPool& pool) {
    drain(pool, [&](std::span<T> some) { values.append(some.data(), some.data() + some.size()); });
  }

  /// Removes the values that `keep` declines, and returns how many are left.
  std::size_t filter(auto& keep, ChunkPool& pool) {
    std::size_t kept = 0;
    drain(pool, [&](std::span<T> some) {
      for (const T& value : some) {
        if (!keep(value)) continue;
        push(value, pool);
        ++kept;
      }
    });
    return kept;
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

  void drain(ChunkPool& pool, auto visit) {
    std::exchange(*this, {}).for_each_chunk([&](std::span<T> some) {
      visit(some);
      pool.release(chunk_of(some.data() + some.size()));
    });
  }

  [[gnu::noinline]] void add_chunk(ChunkPool& pool) {
    std::byte* chunk = pool.allocate();
    *reinterpret_cast<T**>(chunk) = next_;
    next_ = first_in(chunk);
  }

  T* next_ = nullptr;
};

}  // namespace ebb::detail
