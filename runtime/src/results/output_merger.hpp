#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "ebb/detail/worker/effects.hpp"
#include "ranks/funnel.hpp"
#include "results/output.hpp"

namespace ebb::detail {

class World;

/// Puts the workers' committed output back into event order. Equal places come from one entity, so from one worker,
/// and keep the order in which they were given.
class OutputMerger {
 public:
  /// Only the bits of `tie_mask` count in the low word of a key.
  OutputMerger(World& world, Output& output, std::uint64_t tie_mask = ~std::uint64_t{0});

  /// Empties `committed`, and promises that the worker will commit nothing more before `bound`.
  void give(unsigned worker, EffectTape& committed, const Position& bound);
  /// Delivers what no worker can precede. Only the caller's thread may call this.
  /// Returns whether it has dealt with another rank.
  bool deliver();
  /// Call it when every worker is done. It waits for the other ranks.
  void end();

  /// Whether the worker should make no more output until some has been delivered.
  [[nodiscard]] bool is_backed_up(unsigned worker);
  // As for a Funnel. With one rank they are false.
  [[nodiscard]] bool has_enough() const { return funnel_ && funnel_->has_enough(); }
  [[nodiscard]] bool is_behind() const { return funnel_ && funnel_->is_behind(); }

 private:
  struct alignas(64) Lane {
    std::mutex mutex;
    EffectTape effects;
    Position bound;
    /// Much was waiting at the last delivery, and not for this lane.
    bool is_ahead = false;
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

  /// Returns the bound that it has reached.
  Position release();
  void compact();

  std::vector<Lane> lanes_;
  Output& output_;
  std::optional<Funnel> funnel_;
  const std::uint64_t tie_mask_;
  const std::size_t waiting_bytes_max_;
  bool is_any_ahead_ = false;
  EffectTape held_;
  std::size_t delivered_bytes_ = 0;
  /// A heap with the first on top.
  std::vector<Waiting> waiting_;
};

}  // namespace ebb::detail
