// The keeper's part in running events forwards. Its part in a rollback is in recovery.cpp.
#include "saving/keeper.hpp"

#include <algorithm>
#include <utility>

#include "engine/world.hpp"
#include "results/snapshot.hpp"

namespace ebb::detail {

Keeper::Keeper(World& world, WorkerBase& worker)
    : world_(world),
      worker_(worker),
      pace_(world.harness.scheduler != nullptr ? Pace::seeded() : Pace{}),
      watch_(pace_.is_seeded),
      store_{worker.boxes, 2 + world.event_width} {
  // A timer's stamp depends on how many sends came before it, and that may depend on non-core state.
  for (const EntityInfo& info : world.model.entities)
    types_.emplace_back(world.state_saving, info.has_noncore() ? world.rollback : Rollback::precise,
                        info.can_coast && world.event_width != stamped, pace_);
}

void Keeper::reset(bool speculates) {
  speculates_ = speculates;
  change_ways();
}

void Keeper::change_ways() {
  wants_change_ = is_watching_ = keeps_trails_ = false;
  for (TypePolicy& type : types_) {
    type.change_way();
    is_watching_ |= speculates_ && type.way() != Way::compiled;
    keeps_trails_ |= speculates_ && type.way() == Way::checkpoint;
  }
  for (Keep& keep : keeps_) {
    const EntityArray& array = worker_.types[keep.type];
    const bool is_kept = speculates_ && array.owner(keep.entity - array.first) == worker_.id;
    if (!is_kept || types_[keep.type].way() != Way::checkpoint) keep.trail.clear();
  }
  if (is_watching_ && index_.size() == 0) index_ = Pages(world_.entity_count * sizeof(void*));
}

Keeper::Keep& Keeper::keep_of(EventView event) {
  const std::uint32_t entity = worker_.model.layout.entity(event.tie());
  Keep*& keep = index_.data<Keep*>()[entity];
  if (keep == nullptr) {
    const std::uint32_t type = handler_of(event).type;
    worker_.claim(sizeof(Keep), false);
    keep = &keeps_.emplace_back(entity, type, types_[type], store_);
  }
  return *keep;
}

std::byte* Keeper::slot_of(const Keep& keep) const {
  const EntityArray& array = worker_.types[keep.type];
  return array.slot(keep.entity - array.first);
}

std::size_t Keeper::checkpoint_bytes(const Keep& keep, bool is_core_only) const {
  const EntityInfo& info = info_of(keep);
  std::size_t bytes = (is_core_only ? info.core : info.whole).footprint(slot_of(keep));
  for (const HandlerInfo& handler : handlers_of(worker_.model, keep.type)) {
    if (handler.is_timer()) bytes += handler.timer_bytes(slot_of(keep));
  }
  return bytes;
}

void Keeper::measure_sizes(Keep& keep) {
  for (const bool is_core_only : {false, true}) {
    const auto bytes = static_cast<double>(checkpoint_bytes(keep, is_core_only && info_of(keep).has_noncore()));
    keep.policy.own.checkpoint_bytes[is_core_only].add(bytes);
    types_[keep.type].typical.checkpoint_bytes[is_core_only].sample(bytes);
  }
}

// The time since the entity's last event is spent in the mode of the event that ends it.
void Keeper::account_time(const Keep& keep, EventView event) {
  const double time = time_of(event.key()) - info_of(keep).approximation(slot_of(keep)).last_time;
  worker_.counters.time_approximate += time;
  worker_.journal.save(time);
}

void Keeper::count_event(Keep& keep, bool is_approximate) {
  TypePolicy& type = types_[keep.type];
  if (!type.count_event(is_approximate)) return;
  measure_sizes(keep);
  if (type.needs_saving_sample()) {
    const double start = watch_.now();
    info_of(keep).whole.save(slot_of(keep));
    type.save_seconds_per_byte.sample((watch_.now() - start) / static_cast<double>(checkpoint_bytes(keep, false)));
  }
  // Each entity may hold a few checkpoints at once.
  const double spare = static_cast<double>(world_.memory.headroom() + store_.bytes * world_.worker_count) / 8;
  const double count = worker_.types[keep.type].held();
  type.review(collected_, {count / world_.worker_count, spare / count});
  wants_change_ |= type.wanted() != type.way();
}

bool Keeper::begin(EventView event, std::uint64_t serial) {
  Keep& keep = keep_of(event);
  const EntityInfo& info = info_of(keep);
  const HandlerInfo& handler = handler_of(event);
  keep.policy.count_event(types_[keep.type]);
  const bool is_approximate = keep.policy.approximates() && !info.approximation(slot_of(keep)).is_forbidden;
  count_event(keep, is_approximate);
  if (is_approximate) account_time(keep, event);
  if (audits(keep)) worker_.journal.save(hash_core(keep));

  const bool is_journalled = types_[keep.type].way() == Way::reverse;
  Mark mark = is_approximate ? Mark::approximate : Mark::precise;
  if (is_journalled) {
    mark = prepare_journal(keep, handler, is_approximate, serial);
  } else {
    if (!can_follow(keep, is_approximate)) take_checkpoint(keep, is_approximate, serial);
    keep.trail.add_event(event);
  }
  worker_.journal.save(mark);
  worker_.keeps_noncore = !is_approximate;
  running_ = {&keep, mark, worker_.undo_bytes(), {}};
  // Not at a fixed period, which the model's own might share.
  if (RandomStream::mix(++events_) % pace_.events_per_sample == 0) running_.start = watch_.now();
  return is_journalled;
}

void Keeper::end() {
  if (!running_.start) return;
  const double seconds = watch_.now() - *running_.start;
  TypePolicy& type = types_[running_.keep->type];
  if (type.way() == Way::checkpoint) return type.unlogged_event_seconds.sample(seconds);
  const bool is_approximate = running_.mark != Mark::precise;
  const auto bytes = static_cast<double>(worker_.undo_bytes() - running_.journal_bytes);
  type.journalled_event_seconds[is_approximate].sample(seconds);
  type.typical.journal_bytes[is_approximate].sample(bytes);
  running_.keep->policy.own.journal_bytes[is_approximate].add(bytes);
}

Keeper::Mark Keeper::prepare_journal(Keep& keep, const HandlerInfo& handler, bool is_approximate,
                                     std::uint64_t serial) {
  if (!is_approximate) {
    worker_.journal.save(std::exchange(keep.exposure, serial + 1));
    return Mark::precise;
  }
  if (!handler.writes_noncore) return Mark::neutral;
  if (keep.exposure <= collected_) return Mark::approximate;
  const Copier& noncore = info_of(keep).noncore;
  worker_.claim(noncore.footprint(slot_of(keep)), true);
  worker_.journal.adopt(noncore.save(slot_of(keep)));
  worker_.journal.save(std::exchange(keep.exposure, 0));
  return Mark::covering;
}

/// Whether the next event can be undone from the entity's last checkpoint.
bool Keeper::can_follow(const Keep& keep, bool is_approximate) {
  if (keep.trail.empty()) return false;
  const bool is_core_only = keep.trail.last().is_core_only;
  return (is_approximate || !is_core_only) && keep.trail.events_since_last() < keep.policy.interval(is_core_only);
}

void Keeper::take_checkpoint(Keep& keep, bool is_core_only, std::uint64_t serial) {
  const EntityInfo& info = info_of(keep);
  const double start = watch_.now();
  const std::size_t bytes = checkpoint_bytes(keep, is_core_only);
  worker_.claim(bytes, true);
  keep.trail.add_checkpoint({(is_core_only ? info.core : info.whole).save(slot_of(keep)), bytes, serial, 0,
                             is_core_only, worker_.is_stamped() ? worker_.send_counts[keep.entity] : 0});
  to_collect_.emplace_back(serial, &keep);
  TypePolicy& type = types_[keep.type];
  type.save_seconds_per_byte.sample((watch_.now() - start) / static_cast<double>(bytes));
  type.typical.checkpoint_bytes[is_core_only].sample(static_cast<double>(bytes));
  keep.policy.own.checkpoint_bytes[is_core_only].add(static_cast<double>(bytes));
  ++worker_.counters.checkpoints;
}

// Nothing is speculative, so an event that would need a checkpoint can do without the trail.
void Keeper::note_certain(EventView event) {
  Keep* keep = index_.data<Keep*>()[worker_.model.layout.entity(event.tie())];
  if (keep == nullptr || keep->trail.empty()) return;
  can_follow(*keep, true) ? keep->trail.add_event(event) : keep->trail.clear();
}

void Keeper::check_breakdowns(const Position& bound) const {
  for (const Breakdown& breakdown : breakdowns_) {
    if (breakdown.after < bound) throw Fault(breakdown.message);
  }
}

void Keeper::collect_checkpoints() {
  for (; !to_collect_.empty() && to_collect_.front().first < collected_; to_collect_.pop_front())
    to_collect_.front().second->trail.collect(collected_);
}

void Keeper::tick() {
  next_tick_ = collected_ + 8 * std::uint64_t{pace_.review_events};
  const double journal_bytes = std::exchange(bytes_measured_, 0) / std::max(std::exchange(entries_measured_, 0), 1.0);
  for (TypePolicy& type : types_) {
    type.tick(collected_, journal_bytes);
    wants_change_ |= type.wanted() != type.way();
  }
}

}  // namespace ebb::detail
