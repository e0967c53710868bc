#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "ebb/detail/worker/worker_base.hpp"
#include "engine/world.hpp"

namespace ebb::detail {

/// Splits the entities of a hybrid run. Stragglers hurt most where events crowd, so the blocks with the most pending
/// events for each entity go to the racers, and the rest to Time Warp.
class Partition {
 public:
  /// Counts the pending events. Nothing may be speculative or in transit.
  Partition(const World& world, std::span<const std::unique_ptr<WorkerBase>> workers, unsigned width);

  /// As many as the dense blocks' share of the events is worth.
  [[nodiscard]] unsigned racers_wanted() const;
  /// Whether the first `racers` workers own most of the dense blocks' events now.
  [[nodiscard]] bool is_held_by(unsigned racers) const;
  [[nodiscard]] std::uint64_t events() const { return events_; }

  /// The racers get the densest blocks, up to their share of the events.
  [[nodiscard]] World::Deal deal(unsigned racers) const;

 private:
  struct Block {
    std::uint32_t type;
    std::uint32_t number;
    std::uint32_t entities;
    std::uint64_t events = 0;
  };

  [[nodiscard]] bool is_dense(const Block& block) const;

  const World& world_;
  const unsigned width_;
  std::vector<std::uint32_t> shifts_;
  /// The densest first.
  std::vector<Block> blocks_;
  std::uint64_t events_ = 0;
};

}  // namespace ebb::detail
