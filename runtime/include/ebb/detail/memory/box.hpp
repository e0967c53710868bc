#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace ebb::detail {

/// A payload that is too large or too variable to lie inside its event. All its owners are on one worker.
struct Box {
  using Compare = int(const std::byte* a, const std::byte* b);

  std::size_t size;
  /// Set if the bytes are the C++ object itself. Otherwise they are its serialised form.
  Compare* compare = nullptr;
  std::size_t owners = 1;

  Box* share() {
    ++owners;
    return this;
  }
  [[nodiscard]] std::byte* bytes() { return reinterpret_cast<std::byte*>(this + 1); }
  [[nodiscard]] const std::byte* bytes() const { return reinterpret_cast<const std::byte*>(this + 1); }
};

/// Fetches the start of a box, or of nothing if the address is not valid.
[[gnu::always_inline]] inline void prefetch_box(const void* box, std::size_t bytes) {
  for (std::size_t offset = 0; offset < bytes && offset < 1024; offset += 64) {
    __builtin_prefetch(std::bit_cast<const void*>(std::bit_cast<std::uintptr_t>(box) + offset), 1);
  }
}

int compare_boxes(const Box& a, const Box& b);

/// One worker's free boxes, by size class. A box may be released to another pool than it came from. Each class keeps a
/// bounded number, so that a worker that only receives does not hoard them.
class BoxPool {
 public:
  BoxPool() = default;
  BoxPool(const BoxPool&) = delete;
  BoxPool& operator=(const BoxPool&) = delete;
  ~BoxPool();

  Box* allocate(std::size_t size);
  Box* copy(const void* bytes, std::size_t size, Box::Compare* compare);
  Box* copy(const Box& box) { return copy(box.bytes(), box.size, box.compare); }
  void release(Box* box) noexcept;

 private:
  static constexpr std::size_t granule = 32;
  static constexpr std::size_t kept_bytes_max = std::size_t{4} << 20;

  struct FreeBox {
    FreeBox* next;
  };
  struct SizeClass {
    FreeBox* first = nullptr;
    std::size_t bytes = 0;
  };

  static std::size_t granules(std::size_t size) { return (sizeof(Box) + size + granule - 1) / granule; }

  std::array<SizeClass, 64> classes_{};
};

}  // namespace ebb::detail
