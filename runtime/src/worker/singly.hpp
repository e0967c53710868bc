// Running events one at a time, so that the loops compiled with the model need not know of tracing or the keeper. Only
// worker.cpp includes this.
#pragma once

#include <algorithm>

#include "ebb/detail/worker/worker.hpp"
#include "engine/world.hpp"
#include "results/snapshot.hpp"
#include "saving/keeper.hpp"

namespace ebb::detail {

template <std::size_t Words>
bool Worker<Words>::is_due(const Item& event) {
  const auto find_timer = handler_of(event).find_timer;
  if (find_timer == nullptr) return true;
  const Timer* timer = find_timer(*this, &event);
  return timer != nullptr && timer->hint == event.key() && timer->deadline == event.key();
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
    model.run_safe(*this, 1);
    if (!is_traced) continue;
    add_trace(event);
    commit_effects();
  }
  return true;
}

template <std::size_t Words>
BatchEnd Worker<Words>::run_speculative(std::size_t count) {
  keeps_noncore = true;
  if (world_.harness.tracing == Tracing::off && !keeper->is_watching()) return model.run_speculative(*this, count);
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
  if (!keeper->watches(handler_of(event).type)) return model.run_speculative(*this, 1);
  if (event.words[0] <= history.high_water && history.is_straggler(event, model.layout)) return BatchEnd::straggler;
  if (!is_due(event)) return model.run_speculative(*this, 1);
  if (keeper->begin({event.words}, history.collected + history.entries.size())) {
    model.run_speculative(*this, 1);
  } else {
    run_unlogged(event);
  }
  keeper->end();
  return BatchEnd::full;
}

template <std::size_t Words>
void Worker<Words>::run_unlogged(const Item& event) {
  const HandlerInfo& handler = handler_of(event);
  const EntityArray& array = types[handler.type];
  const std::uint32_t entity = model.layout.entity(event.tie());
  history.high_water = std::max(history.high_water, event.words[0]);
  pending.pop();
  auto& entry = history.open(event, entity, array.random(entity - array.first).position);
  handler.run_unlogged(*this, &event, Mode::speculative);
  history.seal(entry, journal.bytes(), effects);
}

template <std::size_t Words>
void Worker<Words>::add_trace(const Item& event) {
  if (world_.harness.tracing == Tracing::states)
    append_snapshot(traced_, world_, handler_of(event).type, model.layout.entity(event.tie()));
  std::copy(traced_.begin(), traced_.end(), add_effect(effects, EffectKind::event, event.key(), 0, traced_.size()));
  traced_.clear();
}

}  // namespace ebb::detail
