#include "ebb/detail/memory/pages.hpp"

#include <atomic>
#include <bit>
#include <cstdint>
#include <cstring>
#include <new>

#include <sys/mman.h>

namespace ebb::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;
// In a virtual machine, a dozen small pages can take as long to touch as one huge one. So blocks between these sizes
// share huge pages.
constexpr std::size_t shared_min = std::size_t{16} << 10;
constexpr std::size_t shared_max = std::size_t{768} << 10;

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

/// The start of a huge page that blocks are cut from. No part is used twice, and the last user unmaps it.
struct SharedPage {
  std::atomic<std::size_t> users = 1;

  static void leave(void* inside) {
    auto* page = std::bit_cast<SharedPage*>(std::bit_cast<std::uintptr_t>(inside) / huge_page * huge_page);
    if (page->users.fetch_sub(1, std::memory_order_acq_rel) == 1) munmap(page, huge_page);
  }
};

class Cutter {
 public:
  Cutter() = default;
  Cutter(const Cutter&) = delete;
  Cutter& operator=(const Cutter&) = delete;
  ~Cutter() { start(nullptr); }

  void* cut(std::size_t bytes) {
    if (page_ == nullptr || used_ + bytes > huge_page) start(new (map_huge(huge_page)) SharedPage);
    page_->users.fetch_add(1, std::memory_order_relaxed);
    return reinterpret_cast<std::byte*>(page_) + std::exchange(used_, used_ + bytes);
  }

 private:
  void start(SharedPage* page) {
    if (page_ != nullptr) SharedPage::leave(page_);
    page_ = page;
    used_ = Pages::alignment;
  }

  SharedPage* page_ = nullptr;
  std::size_t used_ = 0;
};

}  // namespace

Pages::Pages(std::size_t bytes) {
  if (bytes > (std::size_t{1} << 60)) throw std::bad_alloc();
  bytes = round_up(bytes, alignment);
  if (bytes > shared_max) {
    size_ = round_up(bytes, huge_page);
    data_ = map_huge(size_);
  } else if (bytes >= shared_min) {
    thread_local Cutter cutter;
    size_ = bytes;
    data_ = cutter.cut(size_);
  } else if (bytes != 0) {
    size_ = bytes;
    data_ = operator new(size_, std::align_val_t{alignment});
    std::memset(data_, 0, size_);
  }
}

Pages::~Pages() {
  if (size_ > shared_max) {
    munmap(data_, size_);
  } else if (size_ >= shared_min) {
    SharedPage::leave(data_);
  } else {
    operator delete(data_, std::align_val_t{alignment});
  }
}

}  // namespace ebb::detail
