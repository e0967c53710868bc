#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "ebb/detail/worker/effects.hpp"
#include "results/output.hpp"

namespace ebb::detail {

/// Puts the workers' committed output back into event order. Equal keys come from one entity, so from one worker, and
/// keep the order in which they were given.
class OutputMerger {
 public:
  OutputMerger(unsigned workers, Output& output) : lanes_(workers), output_(output) {}

  /// Empties `committed`, and promises that the worker will commit nothing more before `bound`.
  void give(unsigned worker, EffectTape& committed, Key bound);
  /// Delivers what no worker can precede. Only the caller's thread may call this.
  void deliver();

 private:
  struct alignas(64) Lane {
    std::mutex mutex;
    EffectTape effects;
    Key bound = 0;
  };
  struct Waiting {
    Key key;
    /// Into `held_`. It grows with the order of arrival.
    std::size_t offset;

    bool operator>(const Waiting& other) const { return key != other.key ? key > other.key : offset > other.offset; }
  };

  void compact();

  std::vector<Lane> lanes_;
  Output& output_;
  EffectTape held_;
  std::size_t delivered_bytes_ = 0;
  /// A heap with the first on top.
  std::vector<Waiting> waiting_;
};

}  // namespace ebb::detail
