// Running events one at a time, so that the loops compiled with the model need not know of tracing or the keeper. Only
// worker.cpp includes this.
#pragma once

#include <algorithm>

#include "ebb/detail/worker/worker.hpp"
#include "engine/world.hpp"
#include "results/snapshot.hpp"
#include "saving/keeper.hpp"
#include "worker/stamped_loops.hpp"

namespace ebb::detail {

template <std::size_t Words>
bool Worker<Words>::loop_safely(std::size_t count) {
  if constexpr (Item::is_stamped) {
    return run_stamped_safely(*this, count);
  } else {
    return model.run_safe(*this, count);
  }
}

template <std::size_t Words>
BatchEnd Worker<Words>::loop_speculatively(std::size_t count) {
  if constexpr (Item::is_stamped) {
    return run_stamped_speculatively(*this, count);
  } else {
    return model.run_speculative(*this, count);
  }
}

template <std::size_t Words>
bool Worker<Words>::run_safe_singly(std::size_t count) {
  for (; count != 0; --count) {
    const Item* front = pending.front();
    if (front == nullptr) return false;
    const Item event = *front;
    const bool runs = is_due(event);
    const bool is_traced = runs && world_.harness.tracing != Tracing::off;
    if (is_traced) handler_of(event).serialise_payload(&event, traced_);
    if (runs && keeper->keeps_trails()) keeper->note_certain({event.words});
    loop_safely(1);
    if (!is_traced) continue;
    add_trace(event);
    commit_effects();
  }
  return true;
}

template <std::size_t Words>
BatchEnd Worker<Words>::run_speculative(std::size_t count) {
  keeps_noncore = true;
  if (world_.harness.tracing == Tracing::off && !keeper->is_watching()) return loop_speculatively(count);
  do {
    const std::size_t logged = history.entries.size();
    if (const BatchEnd end = run_speculative_singly(); end != BatchEnd::full) return end;
    if (history.entries.size() == logged || world_.harness.tracing == Tracing::off) continue;
    auto& entry = history.entries.end()[-1];
    handler_of(entry.event).serialise_payload(&entry.event, traced_);
    add_trace(entry.event);
    history.seal(entry, journal.bytes(), effects);
  } while (--count != 0 && !is_batch_full());
  return BatchEnd::full;
}

template <std::size_t Words>
BatchEnd Worker<Words>::run_speculative_singly() {
  const Item* front = pending.front();
  if (front == nullptr) return BatchEnd::fenced;
  const Item event = *front;
  keeps_noncore = true;
  if (!keeper->watches(handler_of(event).type)) return loop_speculatively(1);
  if (is_straggler(event)) return BatchEnd::straggler;
  if (!is_due(event)) return loop_speculatively(1);
  if (keeper->begin({event.words}, history.collected + history.entries.size())) {
    loop_speculatively(1);
  } else {
    pending.pop();
    log(event, handler_of(event).run_unlogged);
  }
  keeper->end();
  return BatchEnd::full;
}

template <std::size_t Words>
void Worker<Words>::log(const Item& event, void (*run)(WorkerBase&, const void*, Mode)) {
  const EntityArray& array = types[handler_of(event).type];
  const std::uint32_t entity = model.layout.entity(event.tie());
  history.high_water = std::max(history.high_water, event.words[0]);
  auto& entry = history.open(event, entity, array.random(entity - array.first).position);
  if constexpr (Item::is_stamped) {
    entry.send_count = send_counts[entity];
    with_stamp_effect(*this, event, [&] { run(*this, &event, Mode::speculative); });
  } else {
    run(*this, &event, Mode::speculative);
  }
  history.seal(entry, journal.bytes(), effects);
}

template <std::size_t Words>
void Worker<Words>::add_trace(const Item& event) {
  if (world_.harness.tracing == Tracing::states)
    append_snapshot(traced_, world_, handler_of(event).type, model.layout.entity(event.tie()));
  if constexpr (Item::is_stamped) add_stamp_effect(effects, event);
  std::copy(traced_.begin(), traced_.end(), add_effect(effects, EffectKind::event, event.key(), 0, traced_.size()));
  traced_.clear();
}

}  // namespace ebb::detail
