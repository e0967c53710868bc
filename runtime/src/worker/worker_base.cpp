#include <algorithm>
#include <bit>
#include <cstring>

#include <fmt/core.h>
#include <pthread.h>

#include "ebb/detail/worker/worker.hpp"
#include "ebb/errors.hpp"
#include "engine/world.hpp"
#include "results/statistics.hpp"

namespace ebb::detail {
namespace {

constexpr std::size_t speculative_bytes_max = std::size_t{256} << 20;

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
  last_time_bits = std::max(last_time_bits, other.last_time_bits);
}

WorkerBase::WorkerBase(World& world, unsigned number)
    : types(world.types.data()),
      params(world.params.get()),
      strides(world.model.layout.handler_slots()),
      id(number),
      statistics(std::make_unique<Statistics>(world)),
      model(world.model),
      world_(world) {
  for (std::size_t handler = 0; handler < model.handlers.size(); ++handler) {
    const EntityArray& array = types[model.handlers[handler].type];
    strides[handler] = {std::bit_cast<std::uintptr_t>(array.slots) - array.first * array.slot_size, array.slot_size,
                        model.handlers[handler].payload_bytes + 64};
  }
}

WorkerBase::~WorkerBase() { settle_effects(effects.begin(), effects.end(), false); }

void WorkerBase::check_iterations(std::uint32_t slices, bool speculative, Site site) {
  if (slices == slices_max) {
    raise_fault(site, "one handler has run {} loop iterations and recursive calls", slices_max * iterations_per_slice);
  }
  if (!speculative) {
    slices_seen_ = std::max(slices_seen_, slices);
  } else if (slices > 2 * slices_seen_ || undo_bytes() > speculative_bytes_max) {
    throw Deferred{};
  }
}

void WorkerBase::check_depth(std::uint32_t depth, bool speculative, Site site) {
  if (depth > call_depth_max) raise_fault(site, "recursion is over {} calls deep", call_depth_max);
  thread_local const std::uintptr_t floor = find_stack_floor();
  if (std::bit_cast<std::uintptr_t>(__builtin_frame_address(0)) >= floor) return;
  if (speculative) throw Deferred{};
  throw ResourceError(
      fmt::format("the stack ran out {} calls deep, at line {}; raise it with 'ulimit -s'", depth, site.line));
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
    } else if (commit && effect.kind() == EffectKind::sample) {
      statistics->record(effect.key(), effect.target, effect.read<std::uint64_t>());
    } else if (commit) {
      output.append(first, effect.end());
    }
  }
}

void WorkerBase::commit_effects() {
  output.append(effects.begin(), effects.end());  // A certain event leaves only lines and rows.
  effects.clear();
}

void WorkerBase::fail(Key key, const RaisedFault& fault, std::string_view activity) {
  effects.clear();
  limit = earlier(limit, key);
  failure = {key, fmt::format("{}: fault: {}\n  in {}, {}, at time {}", world_.position(fault.site), fault.message,
                              world_.entity_name(model.layout.entity(tie_of(key))), activity, time_of(key))};
}

}  // namespace ebb::detail
