#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ebb/detail/harness.hpp"
#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/memory/pages.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/detail/worker/slot.hpp"
#include "ebb/options.hpp"
#include "engine/lookahead.hpp"
#include "engine/subscriptions.hpp"
#include "memory/gauge.hpp"
#include "ranks/audiences.hpp"
#include "ranks/holdings.hpp"

namespace ebb::detail {

/// One entity's value of a `level` statistic.
struct Level {
  double value;
  double since;
};

std::uint32_t block_shift_for(std::uint32_t count, unsigned workers);

/// The entities of a simulation, and which worker owns each. Workers share it, and each changes only its own entities.
class World {
 public:
  /// Checks the parameters, works out the top-level `let`s and counts the entities. Throws UsageError.
  World(const ModelInfo& info, std::shared_ptr<const void> values, const Options& options = {},
        const Harness& how = {});
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  /// Creates the entities that this rank holds, with default state.
  void populate(std::uint64_t seed);
  /// For each type, the size of its blocks as a power of two, and the worker that owns each.
  struct Deal {
    unsigned workers;
    std::vector<std::uint32_t> shifts;
    std::vector<std::vector<std::uint16_t>> owners;
  };

  /// In proportion to the workers' shares.
  [[nodiscard]] Deal interleaved(std::span<const double> shares) const;
  void deal(Deal how);

  [[nodiscard]] unsigned ranks() const;
  [[nodiscard]] unsigned rank_of(std::uint32_t type, std::uint32_t index) const {
    return holdings_[type].rank_of(index);
  }
  /// The workers, and then the ranks if there are several.
  [[nodiscard]] unsigned owner_count() const { return worker_count + (link != nullptr ? ranks() : 0); }

  /// Indexed by entity number.
  [[nodiscard]] Level* levels(std::uint32_t stat) const { return levels_[stat].data<Level>(); }
  /// Such as `Teller[3]`.
  [[nodiscard]] std::string entity_name(std::uint32_t entity) const;
  /// Such as `bank.ebb:12:5`.
  [[nodiscard]] std::string position(Site site) const;

  const ModelInfo& model;
  const std::shared_ptr<const void> params;
  const std::shared_ptr<void> shared;
  const Harness harness;
  /// Null unless this is one of several ranks.
  Link* const link = harness.link.get();
  const StateSaving state_saving;
  const Rollback rollback;
  const Ties ties;
  const std::uint64_t tie_seed;
  /// The model's payload words, or `stamped`.
  const std::size_t event_width;
  /// Where events have stamps, a word for each entity and one for the host.
  Pages send_counts;
  /// Asks the run to end soon, with nothing left speculative. Anyone may set it, and the Team then runs on.
  std::atomic<bool> halt = false;
  MemoryGauge memory;
  unsigned worker_count = 1;
  std::vector<EntityArray> types;
  Subscriptions subscriptions{model, types.data()};
  Audiences audiences;
  Lookahead lookahead{*this};
  std::uint32_t entity_count = 0;
  double until = 0;

 private:
  void make_room(std::uint32_t type, std::size_t bytes_each);

  std::vector<Holdings> holdings_;
  std::vector<Pages> slots_;
  std::vector<std::uint32_t> constructed_;
  std::vector<std::vector<std::uint16_t>> block_owners_;
  std::vector<Pages> levels_;
};

}  // namespace ebb::detail
