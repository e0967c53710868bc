#include "ebb/detail/events/bucket.hpp"

#include <algorithm>

namespace ebb::detail {

std::byte* ChunkPool::allocate() {
  if (!free_.empty()) {
    std::byte* chunk = free_.end()[-1];
    free_.truncate(free_.size() - 1);
    return chunk;
  }
  if (slabs_.empty() || slab_used_ == slabs_.back().size()) {
    slabs_.emplace_back(slabs_.empty() ? 64 * chunk_bytes : std::min(2 * slabs_.back().size(), std::size_t{2} << 20));
    slab_used_ = 0;
  }
  ++made_;
  return slabs_.back().data() + std::exchange(slab_used_, slab_used_ + chunk_bytes);
}

}  // namespace ebb::detail
