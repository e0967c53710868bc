#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "ebb/detail/worker/effects.hpp"
#include "results/output.hpp"

namespace ebb::detail {

/// Puts the workers' committed output back into event order. Equal places come from one entity, so from one worker,
/// and keep the order in which they were given.
class OutputMerger {
 public:
  /// Only the bits of `tie_mask` count in the low word of a key.
  OutputMerger(unsigned workers, Output& output, std::uint64_t tie_mask = ~std::uint64_t{0})
      : lanes_(workers), output_(output), tie_mask_(tie_mask) {}

  /// Empties `committed`, and promises that the worker will commit nothing more before `bound`.
  void give(unsigned worker, EffectTape& committed, const Position& bound);
  /// Delivers what no worker can precede. Only the caller's thread may call this.
  void deliver();

 private:
  struct alignas(64) Lane {
    std::mutex mutex;
    EffectTape effects;
    Position bound;
  };
  struct Waiting {
    Position place;
    /// Into `held_`. It grows with the order of arrival.
    std::size_t offset;

    bool operator>(const Waiting& other) const {
      const auto order = place <=> other.place;
      return std::is_neq(order) ? std::is_gt(order) : offset > other.offset;
    }
  };

  void compact();

  std::vector<Lane> lanes_;
  Output& output_;
  const std::uint64_t tie_mask_;
  EffectTape held_;
  std::size_t delivered_bytes_ = 0;
  /// A heap with the first on top.
  std::vector<Waiting> waiting_;
};

}  // namespace ebb::detail
