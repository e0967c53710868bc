// The two hot loops. They are the only part of any engine that is compiled with the model.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "ebb/detail/worker/context.hpp"

namespace ebb::detail {

/// A timer's handler has `timers(slot)`, which finds its Timer or KeyedTimers.
template <class Handler>
concept HandlesTimer = requires { &Handler::timers; };

/// The entity that a key names, which is of type `EntityCode::Entity`.
template <class Code, class EntityCode>
struct Target {
  using Self = typename EntityCode::Self;

  [[gnu::always_inline]] Target(WorkerBase& worker, Key key, Mode mode)
      : Target(worker, key, mode, worker.is_stamped()) {}
  /// The hot loops know that events have no stamps.
  [[gnu::always_inline]] Target(WorkerBase& worker, Key key, Mode mode, bool is_stamped)
      : Target(worker, key, mode, is_stamped, worker.types[Schema<typename EntityCode::Entity>::id]) {}

  const std::uint32_t index;
  Self& self;
  Context<Code> cx;

 private:
  [[gnu::always_inline]] Target(WorkerBase& worker, Key key, Mode mode, bool is_stamped, const EntityArray& array)
      : index(Code::layout.entity(tie_of(key)) - array.first),
        self(reinterpret_cast<Self*>(array.slots)[index]),
        cx(worker, key, index, self.random, mode, is_stamped) {}
};

/// Fetches the entity of an event that will run soon, and returns its number.
template <class Code>
[[gnu::always_inline]] inline std::uint32_t prefetch_upcoming(const Worker<Code::payload_words>& worker) {
  const auto& event = worker.pending.upcoming(Code::has_boxes ? 4 : 10);
  const std::uint64_t tie = event.tie();
  const WorkerBase::Stride& stride = worker.strides[Code::layout.handler(tie)];
  const std::uint32_t entity = Code::layout.entity(tie);
  __builtin_prefetch(std::bit_cast<const void*>(stride.origin + entity * stride.size), 1);
  if constexpr (Code::has_boxes) prefetch_box(event.box(), event.boxed() ? stride.box_bytes : 0);
  return entity;
}

template <auto Handle>
[[gnu::noinline]] void call_apart(auto& worker, const auto& event) {
  Handle(worker, event);
}

template <class Code, auto Handle>
[[gnu::always_inline]] inline void call(auto& worker, const auto& event) {
  if constexpr (is_small<Code>) {
    Handle(worker, event);
  } else {
    call_apart<Handle>(worker, event);
  }
}

template <class Handler>
[[gnu::always_inline]] inline void run_forward(auto& target, auto& journal, const auto& payload) {
  if constexpr (HasNonCore<typename Handler::Entity>) {
    journal.save(target.self.approximation);
    target.self.approximation.last_time = target.cx.now;
  }
  Handler::forward(target.cx, journal, target.self, payload);
}

template <class Code, class Handler>
[[gnu::always_inline]] inline void handle_safely(Worker<Code::payload_words>& worker,
                                                 const Event<Code::payload_words>& event) {
  Target<Code, Handler> target(worker, event.key(), Mode::safe, false);
  const auto& payload = payload_of<typename Handler::Payload>(event);
  bool due = true;
  if constexpr (HandlesTimer<Handler>) due = target.cx.take_hint(Handler::timers(target.self), payload);
  if (due) {
    run_forward<Handler>(target, target.cx.unlogged, payload);
    if constexpr (Handler::has_output) worker.commit_effects();
    ++worker.counters.committed;
    worker.counters.last_time_bits = event.words[0];
  }
  if constexpr (Handler::acts_in_loop) worker.check_memory();
  if constexpr (is_boxed<typename Handler::Payload>) worker.release(event);
}

template <class Code>
bool run_safe(WorkerBase& base, std::size_t count) {
  auto& worker = static_cast<Worker<Code::payload_words>&>(base);
  for (; count != 0; --count) {
    const auto* front = worker.pending.front();
    if (front == nullptr) return false;
    const auto event = *front;
    worker.pending.pop();
    prefetch_upcoming<Code>(worker);
    Code::dispatch(Code::layout.handler(event.tie()),
                   [&]<class Handler>(Handler) { call<Code, handle_safely<Code, Handler>>(worker, event); });
  }
  return true;
}

/// If the handler throws, its entry is the last and has not been sealed.
template <class Code, class Handler>
[[gnu::always_inline]] inline void handle_speculatively(Worker<Code::payload_words>& worker,
                                                        const Event<Code::payload_words>& event) {
  Target<Code, Handler> target(worker, event.key(), Mode::speculative, false);
  const auto& payload = payload_of<typename Handler::Payload>(event);
  if constexpr (HandlesTimer<Handler>) {
    if (!target.cx.take_hint(Handler::timers(target.self), payload)) return worker.release(event);
  }
  auto& entry = worker.history.open(event, Code::layout.entity(event.tie()), target.self.random.position);
  run_forward<Handler>(target, worker.journal, payload);
  worker.history.seal(entry, worker.journal.bytes(), worker.effects);
}

template <class Code>
BatchEnd run_speculative(WorkerBase& base, std::size_t count) {
  auto& worker = static_cast<Worker<Code::payload_words>&>(base);
  auto& history = worker.history;
  for (; count != 0; --count) {
    const auto* front = worker.pending.front();
    if (front == nullptr) return BatchEnd::fenced;
    const auto event = *front;
    if (event.words[0] > history.high_water) [[likely]] {
      history.high_water = event.words[0];
    } else if (history.is_straggler(event, Code::layout)) {
      return BatchEnd::straggler;
    }
    worker.pending.pop();
    __builtin_prefetch(history.newest + prefetch_upcoming<Code>(worker), 1);
    Code::dispatch(Code::layout.handler(event.tie()), [&]<class Handler>(Handler) {
      call<Code, handle_speculatively<Code, Handler>>(worker, event);
      if (Handler::acts_in_loop && worker.is_batch_full()) count = 1;
    });
  }
  return BatchEnd::full;
}

}  // namespace ebb::detail
