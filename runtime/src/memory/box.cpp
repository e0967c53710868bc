#include "ebb/detail/memory/box.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <utility>

namespace ebb::detail {

int compare_boxes(const Box& a, const Box& b) {
  if (a.compare != nullptr) return a.compare(a.bytes(), b.bytes());
  return std::memcmp(a.bytes(), b.bytes(), std::min(a.size, b.size));  // No form is a prefix of another.
}

BoxPool::~BoxPool() {
  for (SizeClass& kept : classes_) {
    while (kept.first != nullptr) operator delete(std::exchange(kept.first, kept.first->next));
  }
}

Box* BoxPool::allocate(std::size_t size) {
  const std::size_t count = granules(size);
  if (count >= classes_.size() || classes_[count].first == nullptr)
    return new (operator new(count * granule)) Box{size};
  SizeClass& kept = classes_[count];
  kept.bytes -= count * granule;
  void* memory = std::exchange(kept.first, kept.first->next);
  // Boxes come back in bulk at commit, and have left the cache by the time that they are used again.
  prefetch_box(kept.first, count * granule);
  return new (memory) Box{size};
}

Box* BoxPool::copy(const void* bytes, std::size_t size, Box::Compare* compare) {
  Box* box = allocate(size);
  box->compare = compare;
  std::memcpy(box->bytes(), bytes, size);
  return box;
}

void BoxPool::release(Box* box) noexcept {
  if (--box->owners != 0) return;
  const std::size_t count = granules(box->size);
  if (count >= classes_.size() || classes_[count].bytes >= kept_bytes_max) {
    operator delete(box);
    return;
  }
  SizeClass& kept = classes_[count];
  kept.bytes += count * granule;
  kept.first = new (box) FreeBox{kept.first};
}

}  // namespace ebb::detail
