#include "ebb/detail/memory/pages.hpp"

#include <bit>
#include <cstdint>
#include <cstring>
#include <new>

#include <sys/mman.h>

namespace ebb::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::size_t mapped_min = std::size_t{128} << 10;
constexpr std::size_t small_page_max = std::size_t{64} << 10;

std::size_t round_up(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

std::byte* map(std::size_t bytes) {
  void* data = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) throw std::bad_alloc();
  return static_cast<std::byte*>(data);
}

// The kernel gives a huge page only to an aligned range, so map one too many and trim both ends.
std::byte* map_huge(std::size_t bytes) {
  std::byte* mapped = map(bytes + huge_page);
  const auto address = std::bit_cast<std::uintptr_t>(mapped);
  const std::size_t lead = round_up(address, huge_page) - address;
  if (lead != 0) munmap(mapped, lead);
  munmap(mapped + lead + bytes, huge_page - lead);
#ifdef MADV_HUGEPAGE
  madvise(mapped + lead, bytes, MADV_HUGEPAGE);
#endif
  return mapped + lead;
}

}  // namespace

Pages::Pages(std::size_t bytes) {
  if (bytes > (std::size_t{1} << 60)) throw std::bad_alloc();
  bytes = round_up(bytes, alignment);
  if (bytes >= huge_page / 2) {
    size_ = round_up(bytes, huge_page);
    data_ = map_huge(size_);
  } else if (bytes >= mapped_min) {
    size_ = round_up(bytes, small_page_max);
    data_ = map(size_);
  } else if (bytes != 0) {
    size_ = bytes;
    data_ = operator new(size_, std::align_val_t{alignment});
    std::memset(data_, 0, size_);
  }
}

Pages::~Pages() {
  if (size_ >= mapped_min) {
    munmap(data_, size_);
  } else {
    operator delete(data_, std::align_val_t{alignment});
  }
}

}  // namespace ebb::detail
