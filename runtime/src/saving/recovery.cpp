// The keeper's part in a rollback.
//
// Coasting forward from a checkpoint of the core alone replays events on rebuilt non-core state. That gives the exact
// core only if the compiler has shown that the core never depends on the rest. Otherwise the interval is one event.
#include <functional>
#include <string_view>

#include <fmt/core.h>

#include "engine/world.hpp"
#include "results/snapshot.hpp"
#include "saving/keeper.hpp"
#include "saving/restore.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {

bool Keeper::audits(const Keep& keep) const {
  return pace_.is_seeded && world_.rollback != Rollback::precise && info_of(keep).has_noncore();
}

std::uint64_t Keeper::hash_core(const Keep& keep) const {
  const Copier& noncore = info_of(keep).noncore;
  const Erased kept = noncore.save(slot_of(keep));
  noncore.load(slot_of(keep), nullptr);
  Tape<std::byte> bytes;
  append_snapshot(bytes, world_, keep.type, keep.entity);
  noncore.load(slot_of(keep), kept.get());
  return std::hash<std::string_view>{}({reinterpret_cast<const char*>(bytes.begin()), bytes.size()});
}

void Keeper::undo(EventView event, Rewind& journal) {
  Keep& keep = keep_of(event);
  if (!std::exchange(keep.is_unsettled, true)) unsettled_.push_back(&keep);
  const auto is_undone = [&](const Breakdown& one) { return one.entity == keep.entity && one.after >= event.place(); };
  if (std::erase_if(breakdowns_, is_undone) != 0) keep.has_lost_noncore = true;

  const bool is_journalled = types_[keep.type].way() == Way::reverse;
  if (is_journalled) {
    handler_of(event).undo(worker_, event.words.data(), journal);
  } else {
    keep.trail.remove_last_event();
  }
  const auto mark = journal.take<Mark>();
  if (is_journalled && (mark == Mark::precise || mark == Mark::covering)) journal.restore(keep.exposure);
  if (mark == Mark::covering) {
    info_of(keep).noncore.load(slot_of(keep), journal.take<void*>());
    ++worker_.counters[Rare::noncore_copy_restored];
  }
  if (mark == Mark::approximate || mark == Mark::covering) keep.has_lost_noncore = mark == Mark::approximate;
  if (audits(keep)) journal.restore(keep.core_hash);
  if (mark != Mark::precise) worker_.counters.time_approximate -= journal.take<double>();
}

void Keeper::recover_all() {
  for (; !unsettled_.empty(); unsettled_.pop_back()) {
    Keep& keep = *unsettled_.back();
    keep.is_unsettled = false;
    keep.policy.count_rollback();
    types_[keep.type].count_rollback();
    try {
      const double start = watch_.now();
      recover(keep);
      if (!pace_.is_seeded)
        worker_.counters.recovery_in_events +=
            static_cast<std::uint64_t>(types_[keep.type].events_in(watch_.now() - start));
    } catch (const RaisedFault& fault) {
      const Key key = restore_key(worker_, keep.type, keep.entity);
      breakdowns_.push_back({keep.entity, worker_.newest_place(keep.entity),
                             worker_.fault_text(key, fault, "in restore or an event replayed after a rollback")});
      ++worker_.counters[Rare::recovery_faulted];
      continue;
    }
    if (audits(keep) && hash_core(keep) != keep.core_hash && breakdowns_.empty())
      throw Mismatch(fmt::format("a rollback of {} has changed its core state", world_.entity_name(keep.entity)));
  }
}

void Keeper::recover(Keep& keep) {
  const bool has_lost_noncore = std::exchange(keep.has_lost_noncore, false);
  if (types_[keep.type].way() == Way::reverse) {
    if (has_lost_noncore) rebuild_noncore(keep);
    return;
  }
  // The hints in the pending set are those of the timers as they are now.
  std::vector<std::pair<const HandlerInfo*, Erased>> hinted;
  for (const HandlerInfo& handler : handlers_of(worker_.model, keep.type)) {
    if (handler.is_timer()) hinted.emplace_back(&handler, handler.lift_timers(slot_of(keep)));
  }
  try {
    coast(keep);
  } catch (const RaisedFault&) {
    // What the timers should be is unknown, and they must not run in the past.
    for (const auto& [handler, old] : hinted) handler->lift_timers(slot_of(keep));
    throw;
  }
  const Key entity = start_of(0) | worker_.model.layout.address(keep.entity, 0, false);
  for (const auto& [handler, old] : hinted) handler->renew_hints(worker_, entity, old.get());
}

void Keeper::rebuild_noncore(Keep& keep) {
  const double start = watch_.now();
  drop_and_restore(worker_, keep.type, keep.entity);
  const double seconds = watch_.now() - start;
  keep.policy.own.restore_seconds.add(seconds);
  types_[keep.type].typical.restore_seconds.sample(seconds);
}

void Keeper::coast(Keep& keep) {
  const Checkpoint& checkpoint = keep.trail.last();
  TypePolicy& type = types_[keep.type];
  double start = watch_.now();
  (checkpoint.is_core_only ? info_of(keep).core : info_of(keep).whole).load(slot_of(keep), checkpoint.copy.get());
  type.load_seconds_per_byte.sample((watch_.now() - start) / static_cast<double>(checkpoint.bytes));
  if (worker_.is_stamped()) worker_.send_counts[keep.entity] = checkpoint.send_count;
  if (checkpoint.is_core_only) rebuild_noncore(keep);

  const std::size_t events = keep.trail.events_since_last();
  if (events == 0) return;
  start = watch_.now();
  keep.trail.replay_since_last(
      [&](EventView event) { handler_of(event).run_unlogged(worker_, event.words.data(), Mode::silent); });
  type.replay_seconds.sample((watch_.now() - start) / static_cast<double>(events));
  worker_.counters.events_replayed += events;
  if (checkpoint.is_core_only) ++worker_.counters[Rare::coasted_on_rebuilt_state];
}

}  // namespace ebb::detail
