// What the hot loops of loops.hpp do, for stamped events. These are built once, and reach any model's handlers through
// its tables, so the tie orders add no loop to a model's code.
#pragma once

#include <cstddef>
#include <cstring>

#include "ebb/detail/worker/worker.hpp"

namespace ebb::detail {

using StampedWorker = Worker<stamped>;

/// Returns false if the event is a hint whose timer is not due. That uses the hint up, and the caller releases it.
inline bool is_ready(StampedWorker& worker, const StampedEvent& event) {
  if (!worker.handler_of(event).is_timer()) return true;
  Timer* timer = worker.hinted_timer(event);
  if (timer == nullptr) {
    if (worker.stale_hints > 0) --worker.stale_hints;
    return false;
  }
  if (timer->deadline == timer->hint) return true;
  timer->hint = never;
  if (!timer->pending()) return false;
  StampedEvent later = event;
  later.words[0] = time_bits_of(timer->deadline);
  later.words[1] = tie_of(timer->deadline);
  if (event.boxed()) event.box()->share();
  worker.hint(*timer, later.words.data(), worker.model.layout.entity(event.tie()));
  return false;
}

/// Says where in the order the effects after it belong.
inline void add_stamp_effect(EffectTape& effects, const StampedEvent& event) {
  const Stamp stamp = event.stamp();
  std::memcpy(add_effect(effects, EffectKind::stamp, event.key(), 0, sizeof stamp), &stamp, sizeof stamp);
}

/// Calls `run`, and puts the event's stamp before any effects that it has.
inline void with_stamp_effect(StampedWorker& worker, const StampedEvent& event, auto run) {
  if (!worker.has_output) return run();
  const std::size_t before = worker.effects.size();
  add_stamp_effect(worker.effects, event);
  const std::size_t marked = worker.effects.size();
  run();
  if (worker.effects.size() == marked) worker.effects.truncate(before);
}

inline StampedEvent pop_and_prefetch(StampedWorker& worker) {
  worker.pending.pop();
  const std::uint64_t tie = worker.pending.upcoming(6).tie();
  const WorkerBase::Stride& stride = worker.strides[worker.model.layout.handler(tie)];
  const std::uint32_t entity = worker.model.layout.entity(tie);
  __builtin_prefetch(std::bit_cast<const void*>(stride.origin + entity * stride.size), 1);
  __builtin_prefetch(worker.send_counts + entity, 1);
  return worker.pending.last_popped();
}

inline bool run_stamped_safely(StampedWorker& worker, std::size_t count) {
  for (; count != 0; --count) {
    if (worker.pending.front() == nullptr) return false;
    const StampedEvent event = pop_and_prefetch(worker);
    if (is_ready(worker, event)) {
      const HandlerInfo& handler = worker.handler_of(event);
      with_stamp_effect(worker, event, [&] { handler.run_unlogged(worker, &event, Mode::safe); });
      if (worker.has_output) worker.commit_effects();
      ++worker.counters.committed;
      worker.counters.last_time_bits = event.words[0];
      if (handler.acts_in_loop) worker.check_memory();
    }
    worker.release(event);
  }
  return true;
}

inline BatchEnd run_stamped_speculatively(StampedWorker& worker, std::size_t count) {
  for (; count != 0; --count) {
    const StampedEvent* front = worker.pending.front();
    if (front == nullptr) return BatchEnd::fenced;
    if (worker.is_straggler(*front)) return BatchEnd::straggler;
    const StampedEvent event = pop_and_prefetch(worker);
    if (!is_ready(worker, event)) {
      worker.release(event);
      continue;
    }
    worker.log(event, worker.handler_of(event).run_logged);
    if (worker.is_batch_full()) break;
  }
  return BatchEnd::full;
}

}  // namespace ebb::detail
