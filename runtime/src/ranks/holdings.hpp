#pragma once

#include <algorithm>
#include <cstdint>

namespace ebb::detail {

/// Which rank holds each entity of one type. Each has one range of them, so that its memory is dense and neighbours
/// stay together. That never changes during a run.
class Holdings {
 public:
  /// Ranges are made of whole blocks. If those are too few for all ranks, `next_rank` gets the first, and moves on.
  Holdings(std::uint32_t count, std::uint32_t block_shift, unsigned ranks, unsigned& next_rank)
      : count_(count),
        shift_(block_shift),
        blocks_(count == 0 ? 1 : ((count - 1) >> block_shift) + 1),
        ranks_(ranks),
        holders_(std::min<std::uint64_t>(blocks_, ranks)),
        first_rank_(holders_ < ranks ? next_rank : 0) {
    next_rank = static_cast<unsigned>((next_rank + holders_) % ranks);
  }

  [[nodiscard]] std::uint32_t block_shift() const { return shift_; }
  [[nodiscard]] unsigned rank_of(std::uint32_t index) const {
    return static_cast<unsigned>(((index >> shift_) * holders_ / blocks_ + first_rank_) % ranks_);
  }
  [[nodiscard]] std::uint32_t first_of(unsigned rank) const { return start_of_range(range_of(rank)); }
  [[nodiscard]] std::uint32_t end_of(unsigned rank) const { return start_of_range(range_of(rank) + 1); }

 private:
  [[nodiscard]] std::uint64_t range_of(unsigned rank) const { return (rank + ranks_ - first_rank_) % ranks_; }
  [[nodiscard]] std::uint32_t start_of_range(std::uint64_t range) const {
    const std::uint64_t block = (std::min(range, holders_) * blocks_ + holders_ - 1) / holders_;
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(block << shift_, count_));
  }

  std::uint32_t count_;
  std::uint32_t shift_;
  std::uint64_t blocks_;
  unsigned ranks_;
  std::uint64_t holders_;
  unsigned first_rank_;
};

}  // namespace ebb::detail
