#include "ebb/detail/worker/worker_base.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include <fmt/core.h>
#include <pthread.h>

#include "ebb/errors.hpp"
#include "engine/world.hpp"
#include "results/statistics.hpp"
#include "saving/keeper.hpp"
#include "ties/stamper.hpp"

namespace ebb::detail {
namespace {

// Tapes take up to three times what they hold, and a worker may hold twice its budget.
constexpr std::size_t headroom_per_budget = 32;
constexpr std::size_t budget_min = std::size_t{16} << 10;

// The lowest address that a handler may use, leaving room to throw. Zero if unknown.
std::uintptr_t find_stack_floor() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 0;
  void* lowest = nullptr;
  std::size_t size = 0;
  pthread_attr_getstack(&attributes, &lowest, &size);
  pthread_attr_destroy(&attributes);
  return std::bit_cast<std::uintptr_t>(lowest) + std::min(size / 4, std::size_t{256} << 10);
}

}  // namespace

void Counters::merge(const Counters& other) {
  committed += other.committed;
  rolled_back += other.rolled_back;
  stragglers += other.stragglers;
  anti_messages += other.anti_messages;
  cascaded_rollbacks += other.cascaded_rollbacks;
  deferred += other.deferred;
  null_messages += other.null_messages;
  checkpoints += other.checkpoints;
  events_replayed += other.events_replayed;
  approximate_rollbacks += other.approximate_rollbacks;
  saved_bytes_max += other.saved_bytes_max;
  time_approximate += other.time_approximate;
  for (std::size_t i = 0; i < rare.size(); ++i) rare[i] += other.rare[i];
  last_time_bits = std::max(last_time_bits, other.last_time_bits);
}

WorkerBase::WorkerBase(World& world, unsigned number)
    : types(world.types.data()),
      params(world.params.get()),
      shared(world.shared.get()),
      declared(world.lookahead.declared()),
      strides(world.model.layout.handler_slots()),
      id(number),
      statistics(std::make_unique<Statistics>(world)),
      keeper(std::make_unique<Keeper>(world, *this)),
      stamper(world.event_width == stamped ? std::make_unique<Stamper>(world) : nullptr),
      send_counts(world.send_counts.data<std::uint64_t>()),
      model(world.model),
      subscriptions(world.subscriptions),
      audiences(world.audiences),
      first_topic(static_cast<std::uint32_t>(model.handlers.size())),
      has_output(model.has_output || world.harness.tracing != Tracing::off),
      budget(world.harness.speculation_bytes),
      world_(world),
      least_delays_(model.channels.size(), {std::numeric_limits<double>::infinity(), {}}) {
  for (std::size_t handler = 0; handler < model.handlers.size(); ++handler) {
    const EntityArray& array = types[model.handlers[handler].type];
    strides[handler] = {std::bit_cast<std::uintptr_t>(array.slots) - array.first * array.slot_size, array.slot_size,
                        model.handlers[handler].payload_bytes + 64};
  }
}

WorkerBase::~WorkerBase() { settle_effects(effects.begin(), effects.end(), false); }

Key WorkerBase::stamp_deadline(Key key) {
  const std::uint32_t entity = model.layout.entity(tie_of(key));
  return stamper->deadline_for(key, {entity, send_counts[entity]}, static_cast<const StampedEvent*>(running));
}

void WorkerBase::check_iterations(std::uint32_t slices, bool speculative, Site site) {
  if (slices == slices_max) {
    raise_fault(site, "one handler has run {} loop iterations and recursive calls", slices_max * iterations_per_slice);
  }
  if (!speculative) {
    slices_seen_ = std::max(slices_seen_, slices);
    check_memory();
  } else if (slices > 2 * slices_seen_ || undo_bytes() > 2 * budget) {
    throw Deferred{Rare::deferred_loop};
  }
}

void WorkerBase::grant(std::size_t bytes, bool speculative) {
  if (!speculative) return world_.memory.check(bytes, bytes > unseen_max ? bytes : 0);
  if (undo_bytes() + bytes > 2 * budget) throw Deferred{Rare::deferred_allocation};
  add_claim(bytes);
}

void WorkerBase::claim(std::size_t bytes, bool speculative) {
  if (bytes > unseen_max) world_.memory.check(0, bytes);
  if (speculative) return add_claim(bytes);
  claims_kept_ += bytes;
}

void WorkerBase::add_claim(std::size_t bytes) {
  std::memcpy(add_effect(effects, EffectKind::claim, 0, 0, sizeof bytes), &bytes, sizeof bytes);
  claimed_ += bytes;
}

void WorkerBase::note_growth(std::size_t held, std::size_t wanted) {
  held_seen_ = std::min(held_seen_, held);
  const std::size_t grown = held - held_seen_ + claims_kept_;
  if (grown < unseen_max) return;
  held_seen_ = held;
  claims_kept_ = 0;
  world_.memory.check(grown, wanted);
  fit_budget();
}

void WorkerBase::fit_budget() {
  const std::size_t share = world_.memory.headroom() / headroom_per_budget / world_.worker_count;
  budget = std::min(std::max(share, budget_min), world_.harness.speculation_bytes);
}

void WorkerBase::check_depth(std::uint32_t depth, bool speculative, Site site) const {
  if (speculative && depth > call_depth_max) throw Deferred{Rare::deferred_recursion};
  if (depth > call_depth_max) raise_fault(site, "recursion is over {} calls deep", call_depth_max);
  thread_local const std::uintptr_t floor = find_stack_floor();
  if (std::bit_cast<std::uintptr_t>(__builtin_frame_address(0)) >= floor) return;
  if (speculative) throw Deferred{Rare::deferred_recursion};
  throw ResourceError(
      fmt::format("the stack ran out {} calls deep, at {}; raise it with 'ulimit -s'", depth, world_.position(site)));
}

void WorkerBase::subscribe(std::uint32_t topic, std::uint32_t publisher, std::uint32_t entity, std::uint32_t handler,
                           double delay) {
  take(world_.subscriptions.add(id, topic, publisher, entity, handler, delay), false);
}

void WorkerBase::note_delay(std::uint32_t channel, double delay, Site site) {
  if (delay < least_delays_[channel].first) least_delays_[channel] = {delay, site};
}

void WorkerBase::report_delays() const {
  for (std::size_t channel = 0; const auto& [delay, site] : least_delays_)
    world_.lookahead.add_subscription(channel++, {delay, site});
}

std::size_t WorkerBase::count_subscribers(std::uint32_t topic, std::uint32_t publisher) const {
  std::size_t count = subscriptions.of(topic, publisher).size();
  for (const Audience& audience : audiences.of(topic, publisher)) count += audience.subscribers;
  return count;
}

bool WorkerBase::reaches_at_once(std::uint32_t topic, std::uint32_t publisher, double now) const {
  return std::ranges::any_of(subscriptions.of(topic, publisher),
                             [&](const Subscriber& one) { return now + subscriptions.route(one).delay == now; }) ||
         std::ranges::any_of(audiences.of(topic, publisher),
                             [&](const Audience& one) { return now + one.least_delay == now; });
}

void WorkerBase::add_line(Key key, std::string_view text) {
  std::memcpy(add_effect(effects, EffectKind::line, key, 0, text.size()), text.data(), text.size());
}

// A certain event's samples need not wait to see whether it faults: a run that faults reports no statistics.
void WorkerBase::add_sample(Key key, std::uint32_t stat, std::uint64_t bits, bool speculative) {
  if (speculative) {
    std::memcpy(add_effect(effects, EffectKind::sample, key, stat, sizeof bits), &bits, sizeof bits);
  } else {
    statistics->record(key, stat, bits);
  }
}

void WorkerBase::settle_effects(const std::byte* first, const std::byte* last, bool commit) {
  for (; first != last; first = effect_at(first).end()) {
    const Effect& effect = effect_at(first);
    if (effect.kind() == EffectKind::object) {
      const auto saved = effect.read<SavedObject>();
      saved.destroy(saved.object);
    } else if (effect.kind() == EffectKind::claim) {
      claimed_ -= effect.read<std::size_t>();
      if (commit) claims_kept_ += effect.read<std::size_t>();
    } else if (commit && effect.kind() == EffectKind::sample) {
      statistics->record(effect.key(), effect.target, effect.read<std::uint64_t>());
    } else if (commit) {
      output.append(first, effect.end());
    }
  }
}

void WorkerBase::commit_effects() {
  output.append(effects.begin(), effects.end());  // A certain event leaves only output.
  effects.clear();
}

std::string WorkerBase::place_of(Key key, std::string_view activity) const {
  return fmt::format("in {}, {}, at time {}", world_.entity_name(model.layout.entity(tie_of(key))), activity,
                     time_of(key));
}

std::string WorkerBase::fault_text(Key key, const RaisedFault& fault, std::string_view activity) const {
  return fmt::format("{}: fault: {}\n  {}", world_.position(fault.site), fault.message, place_of(key, activity));
}

void WorkerBase::fail(Failure how) {
  effects.clear();
  limit = earlier(limit, how.place);
  failure = std::move(how);
}

}  // namespace ebb::detail
