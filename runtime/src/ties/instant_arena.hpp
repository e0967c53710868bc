#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>
#include <vector>

#include "ebb/detail/memory/pages.hpp"

namespace ebb::detail {

/// Small plain objects that each matter for one instant only. Nothing owns them, so events that point to them stay
/// plain values. They are freed in bulk once their instants are over.
class InstantArena {
 public:
  template <class T>
  const T* make(std::uint64_t time_bits, const T& value) {
    static_assert(std::is_trivially_destructible_v<T> && sizeof(T) % alignof(std::max_align_t) == 0);
    if (chunks_.empty() || chunks_.back().used + sizeof(T) > chunk_bytes) chunks_.push_back({Pages(chunk_bytes)});
    Chunk& chunk = chunks_.back();
    chunk.latest = std::max(chunk.latest, time_bits);
    return new (chunk.memory.data() + std::exchange(chunk.used, chunk.used + sizeof(T))) T(value);
  }

  [[nodiscard]] std::size_t bytes() const { return chunks_.size() * chunk_bytes; }

  void free_before(std::uint64_t time_bits) {
    std::erase_if(chunks_, [&](const Chunk& chunk) { return chunk.latest < time_bits; });
  }

 private:
  static constexpr std::size_t chunk_bytes = std::size_t{32} << 10;

  struct Chunk {
    Pages memory;
    std::size_t used = 0;
    std::uint64_t latest = 0;
  };

  std::vector<Chunk> chunks_;
};

}  // namespace ebb::detail
