// Saves and restores one worker's entities wherever reverse handlers alone do not: by checkpoints, or approximately.
//
// Each event of a type that it *watches* comes through it, and starts its part of the journal with a Mark. Undoing one
// may leave the entity *unsettled*, until `recover` ends the rollback. A type's Way changes only while the log is
// empty.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "ebb/detail/memory/pages.hpp"
#include "ebb/detail/worker/worker.hpp"
#include "saving/policy.hpp"
#include "saving/trail.hpp"

namespace ebb::detail {

class Keeper {
 public:
  Keeper(World& world, WorkerBase& worker);
  Keeper(const Keeper&) = delete;
  Keeper& operator=(const Keeper&) = delete;
  ~Keeper() = default;

  /// Call it when the entities have been dealt. It watches nothing unless the worker `speculates`.
  void reset(bool speculates);

  [[nodiscard]] bool is_watching() const { return is_watching_; }
  [[nodiscard]] bool watches(std::uint32_t type) const { return is_watching_ && types_[type].way() != Way::compiled; }
  [[nodiscard]] bool keeps_trails() const { return keeps_trails_; }

  /// Comes before the speculative event that will be the log's entry number `serial`. Returns whether to journal it.
  bool begin(EventView event, std::uint64_t serial);
  /// Comes after it, unless it threw.
  void end();
  /// Comes before an event that is certain.
  void note_certain(EventView event);

  void undo(EventView event, Rewind& journal);
  /// Call it after each series of `undo`s.
  void recover() {
    if (!unsettled_.empty()) recover_all();
  }

  /// All before `bound` is certain, and so many entries have left the log. Throws Fault if `restore` has failed there.
  void commit(const Position& bound, std::uint64_t collected) {
    collected_ = collected;
    if (!breakdowns_.empty()) check_breakdowns(bound);
    if (!to_collect_.empty()) collect_checkpoints();
    if (collected >= next_tick_ && speculates_) tick();
  }
  /// Call it before committing, when the log is at its longest. It is needed while nothing is watched too: the report
  /// gives the peak, and the journal's size decides when to start watching.
  void measure(std::size_t entries, std::size_t bytes) {
    entries_measured_ += static_cast<double>(entries);
    bytes_measured_ += static_cast<double>(bytes);
    std::uint64_t& most = worker_.counters.saved_bytes_max;
    most = std::max<std::uint64_t>(most, store_.bytes + worker_.journal.bytes().size());
  }
  [[nodiscard]] bool wants_empty_log() const { return wants_change_; }
  void change_ways();

 private:
  /// All that is held for one entity.
  struct Keep {
    Keep(std::uint32_t number, std::uint32_t of_type, const TypePolicy& type_policy, Trail::Store& store)
        : entity(number), type(of_type), policy(type_policy, number), trail(store) {}

    std::uint32_t entity;
    std::uint32_t type;
    /// One past the last entry that journalled non-core state, unless a later one holds a copy of that state. Undoing
    /// such an entry needs the state just as the entry left it.
    std::uint64_t exposure = 0;
    EntityPolicy policy;
    Trail trail;
    bool is_unsettled = false;
    bool has_lost_noncore = false;
    /// For an audit, of the core as it should be once the rollback ends.
    std::uint64_t core_hash = 0;
  };

  enum class Mark : std::uint8_t {
    precise,
    approximate,
    /// Approximate, but the handler leaves the non-core state alone.
    neutral,
    /// Approximate, with a copy of the non-core state for the sake of the precise entries before it.
    covering,
  };

  /// The speculative event that is running.
  struct Running {
    Keep* keep = nullptr;
    Mark mark = Mark::precise;
    std::size_t journal_bytes = 0;
    std::optional<double> start;
  };

  /// A `restore` or a replay has faulted. That counts only if the state that it started from commits.
  struct Breakdown {
    std::uint32_t entity;
    Position after;
    std::string message;
  };

  Keep& keep_of(EventView event);
  [[nodiscard]] const HandlerInfo& handler_of(EventView event) const {
    return worker_.model.handlers[worker_.model.layout.handler(event.tie())];
  }
  [[nodiscard]] std::byte* slot_of(const Keep& keep) const;
  [[nodiscard]] const EntityInfo& info_of(const Keep& keep) const { return worker_.model.entities[keep.type]; }
  [[nodiscard]] bool audits(const Keep& keep) const;
  [[nodiscard]] std::uint64_t hash_core(const Keep& keep) const;
  [[nodiscard]] std::size_t checkpoint_bytes(const Keep& keep, bool is_core_only) const;
  void account_time(const Keep& keep, EventView event);

  void count_event(Keep& keep, bool is_approximate);
  void measure_sizes(Keep& keep);
  [[nodiscard]] static bool can_follow(const Keep& keep, bool is_approximate);
  void take_checkpoint(Keep& keep, bool is_core_only, std::uint64_t serial);
  Mark prepare_journal(Keep& keep, const HandlerInfo& handler, bool is_approximate, std::uint64_t serial);

  void check_breakdowns(const Position& bound) const;
  void collect_checkpoints();
  /// Lets each type's policy start or stop watching.
  void tick();

  void recover_all();
  void recover(Keep& keep);
  void rebuild_noncore(Keep& keep);
  void coast(Keep& keep);

  World& world_;
  WorkerBase& worker_;
  const Pace pace_;
  Stopwatch watch_;
  std::vector<TypePolicy> types_;
  bool speculates_ = false;
  bool is_watching_ = false;
  bool keeps_trails_ = false;
  bool wants_change_ = false;

  Trail::Store store_;
  std::deque<Keep> keeps_;
  /// For each entity, its Keep or null.
  Pages index_;
  /// The entities in the order of their checkpoints, with the serials of those.
  std::deque<std::pair<std::uint64_t, Keep*>> to_collect_;
  std::vector<Keep*> unsettled_;
  std::vector<Breakdown> breakdowns_;
  Running running_;

  std::uint64_t collected_ = 0;
  std::uint64_t next_tick_ = 0;
  std::uint64_t events_ = 0;
  double entries_measured_ = 0;
  double bytes_measured_ = 0;
};

}  // namespace ebb::detail
