// Turns a model's generated code into the tables of info.hpp. A generated source file includes only this.
#pragma once

#include <array>
#include <cstddef>
#include <iterator>
#include <limits>
#include <new>
#include <string>
#include <type_traits>
#include <vector>

#include "ebb/detail/language/arithmetic.hpp"
#include "ebb/detail/language/changes.hpp"
#include "ebb/detail/language/host_call.hpp"
#include "ebb/detail/language/lookup.hpp"
#include "ebb/detail/language/range.hpp"
#include "ebb/detail/model/copiers.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/detail/model/setup.hpp"
#include "ebb/detail/rollback/steps.hpp"
#include "ebb/detail/worker/loops.hpp"

#if __FINITE_MATH_ONLY__ || defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#error "fast math would change a model's results: compile it with -fno-fast-math -ffp-contract=off"
#endif

namespace ebb::detail {

template <class Code, class EntityCode>
constexpr EntityInfo describe_entity() {
  using Self = typename EntityCode::Self;
  using Entity = typename EntityCode::Entity;
  EntityInfo info{};
  info.name = Schema<Entity>::name;
  info.single = Schema<Entity>::single;
  info.slot_size = sizeof(Self);
  info.construct = [](std::byte* slot) { new (slot) Self(); };
  if constexpr (!std::is_trivially_destructible_v<Self>) {
    info.destroy = [](std::byte* slot) { reinterpret_cast<Self*>(slot)->~Self(); };
  }
  info.serialise_state = [](const std::byte* slot, Tape<std::byte>& bytes) {
    detail::append_serialised(bytes, reinterpret_cast<const Self*>(slot)->state);
  };
  info.state_type = type_info<Entity>;
  info.footprint = [](const std::byte* slot) {
    return sizeof(Self) - sizeof(Entity) + detail::footprint(reinterpret_cast<const Self*>(slot)->state);
  };
  if constexpr (EntityCode::has_init) {
    info.init = [](WorkerBase& worker, Key key) {
      Target<Code, EntityCode> target(worker, key, Mode::init);
      EntityCode::init(target.cx, target.self);
    };
  }
  if constexpr (EntityCode::has_finish) {
    info.finish = [](WorkerBase& worker, Key key) {
      Target<Code, EntityCode> target(worker, key, Mode::safe);
      EntityCode::finish(target.cx, target.self);
    };
  }
  info.whole = checkpoint_copier<Self, Entity>();
  if constexpr (HasNonCore<Entity>) {
    info.core = checkpoint_copier<Self, CoreState<Entity>>();
    info.noncore = noncore_copier<Self, NonCoreState<Entity>>();
    info.approximation = [](const std::byte* slot) -> const Approximation& {
      return reinterpret_cast<const Self*>(slot)->approximation;
    };
    info.restore = [](WorkerBase& worker, Key key) {
      const Target<Code, EntityCode> target(worker, key, Mode::silent);
      // The entity's stream is core state, so this draws from another.
      RandomStream aside{RandomStream::mix(~target.self.random.position)};
      Context<Code> cx(worker, key, target.index, aside, Mode::silent, false);
      EntityCode::restore(cx, target.self);
    };
    info.can_coast = EntityCode::can_coast;
  }
  return info;
}

// A second call of the same instance would keep the functions that a small model's handlers call from being inlined.
struct AnotherNoJournal : NoJournal {};

struct AnotherUndoJournal {
  static constexpr bool records = true;
  template <class Value>
  void save(Value&& value) const noexcept {
    journal.save(std::forward<Value>(value));
  }
  void before_allocating(std::size_t bytes) const { journal.before_allocating(bytes); }
  UndoJournal& journal;
};

template <class Code, class Handler>
struct HandlerThunks {
  using Item = Event<Code::payload_words>;
  using Payload = typename Handler::Payload;

  static void undo(WorkerBase& worker, const void* erased, Rewind& journal) {
    const Item& event = *static_cast<const Item*>(erased);
    Target<Code, Handler> target(worker, event.key(), Mode::safe);
    const auto& payload = payload_of<Payload>(event);
    Handler::reverse(target.cx, journal, target.self, payload);
    if constexpr (HasNonCore<typename Handler::Entity>) journal.restore(target.self.approximation);
    if constexpr (HandlesTimer<Handler>)
      target.cx.set_timer(Handler::timers(target.self), payload, worker.deadline_of(event.words.data()));
  }

  [[gnu::always_inline]] static void run(WorkerBase& worker, const void* erased, Mode mode, auto& journal) {
    const Item& event = *static_cast<const Item*>(erased);
    worker.running = erased;
    Target<Code, Handler> target(worker, event.key(), mode);
    const auto& payload = payload_of<Payload>(event);
    if constexpr (HandlesTimer<Handler>) {
      Handler::timers(target.self)[payload].hint = never;
      Handler::timers(target.self).disarm(payload);
    }
    run_forward<Handler>(target, journal, payload);
  }

  static void run_unlogged(WorkerBase& worker, const void* event, Mode mode) {
    const std::conditional_t<is_small<Code>, AnotherNoJournal, NoJournal> journal{
        NoJournal{worker, mode == Mode::speculative}};
    run(worker, event, mode, journal);
  }

  static void run_logged(WorkerBase& worker, const void* event, Mode mode) {
    std::conditional_t<is_small<Code>, const AnotherUndoJournal, UndoJournal&> journal{worker.journal};
    run(worker, event, mode, journal);
  }

  static auto& timers_in(std::byte* slot) { return Handler::timers(*reinterpret_cast<typename Handler::Self*>(slot)); }

  [[gnu::cold]] static void renew_hints(WorkerBase& worker, Key entity, void* lifted) {
    Target<Code, Handler> target(worker, entity, Mode::safe);
    auto& timers = Handler::timers(target.self);
    auto& old = *static_cast<std::remove_reference_t<decltype(timers)>*>(lifted);
    old.for_each_key([&](const Payload& key) { worker.stale_hints += timers.find(key) == nullptr ? 1U : 0U; });
    timers.for_each_key([&](const Payload& key) {
      Timer& timer = *timers.find(key);
      timer.hint = old.find(key) != nullptr ? old.find(key)->hint : never;
      if (timer.pending()) target.cx.arm(timer, timer.deadline, key);
    });
  }

  [[gnu::cold]] static std::string describe(const void* event) {
    if constexpr (std::is_same_v<Payload, NoKey>) {
      return std::string("timer ") + Handler::name;
    } else {
      const std::string text = detail::to_text(payload_of<Payload>(*static_cast<const Item*>(event)));
      return HandlesTimer<Handler> ? std::string("timer ") + Handler::name + "(" + text + ")" : text;
    }
  }

  [[gnu::cold]] static void serialise_payload(const void* event, Tape<std::byte>& bytes) {
    detail::append_serialised(bytes, payload_of<Payload>(*static_cast<const Item*>(event)));
  }

  [[gnu::cold]] static void serialise_timers(std::byte* slot, Tape<std::byte>& bytes, bool with_order) {
    timers_in(slot).serialise(bytes, with_order);
    bytes.push(std::byte{0});
  }

  static Box* box_natively(const std::byte* payload, BoxPool& boxes) {
    return make_event<Code::payload_words>(0, deserialise<Payload>(payload), boxes).box();
  }

  static Timer* find_timer(WorkerBase& worker, const void* erased) {
    const Item& event = *static_cast<const Item*>(erased);
    return Handler::timers(Target<Code, Handler>(worker, event.key(), Mode::safe).self)
        .find(payload_of<Payload>(event));
  }
};

template <class Code, class Handler>
constexpr HandlerInfo describe_handler() {
  using Thunks = HandlerThunks<Code, Handler>;
  constexpr std::size_t size = serialised_size<typename Handler::Payload>();
  HandlerInfo info{.name = Handler::name,
                   .site = Handler::site,
                   .type = Schema<typename Handler::Entity>::id,
                   .kind = Handler::kind,
                   .priority = Handler::priority,
                   .priority_rank = Handler::priority_rank,
                   .payload_bytes = size == variable_size ? 64 : size,
                   .payload_type = type_info<typename Handler::Payload>,
                   .undo = Thunks::undo,
                   .run_unlogged = Thunks::run_unlogged,
                   .run_logged = Thunks::run_logged,
                   .acts_in_loop = Handler::acts_in_loop,
                   .writes_noncore = Handler::writes_noncore,
                   .describe = Thunks::describe,
                   .serialise_payload = Thunks::serialise_payload};
  if constexpr (is_boxed_natively<typename Handler::Payload>) info.box_natively = Thunks::box_natively;
  if constexpr (HandlesTimer<Handler>) {
    info.find_timer = Thunks::find_timer;
    info.serialise_timers = Thunks::serialise_timers;
    info.timer_bytes = [](std::byte* slot) { return Thunks::timers_in(slot).bytes_owned(); };
    info.lift_timers = [](std::byte* slot) { return erased_copy(std::exchange(Thunks::timers_in(slot), {})); };
    info.renew_hints = Thunks::renew_hints;
  }
  return info;
}

template <class Row>
constexpr OutputInfo describe_output() {
  const auto columns = [] {
    std::vector<std::string> names;
    Schema<Row>::fields([&](const char* name, auto /*member*/) { names.emplace_back(name); });
    return names;
  };
  const auto cells = [](const std::byte* bytes, std::vector<Cell>& out) {
    const Row row = deserialise<Row>(bytes);
    Schema<Row>::fields([&]<class Field>(const char* /*name*/, Field Row::* member) {
      if constexpr (std::is_same_v<Field, std::string>) {
        out.push_back({row.*member, true});
      } else {
        out.push_back({detail::to_text(row.*member), !std::is_arithmetic_v<Field>});
      }
    });
  };
  return {Schema<Row>::name, columns, cells};
}

template <class Code>
constexpr ModelInfo describe_model(std::span<const EntityInfo> entities, std::span<const HandlerInfo> handlers,
                                   std::span<const StatInfo> stats, std::span<const OutputInfo> outputs,
                                   std::uint64_t fingerprint) {
  const auto make_shared = []() -> std::shared_ptr<void> { return std::make_shared<typename Code::Shared>(); };
  const auto configure = [](WorkerBase& worker, Setup& setup) {
    Context<Code> cx(worker, 0, 0, setup.random, Mode::init, false);
    Code::configure(cx, setup);
    Code::bound_delays(cx, setup);
  };
  return {Code::name,      fingerprint,          Code::files,    Code::layout, Code::payload_words,
          Code::has_boxes, Code::has_output,     entities,       handlers,     stats,
          outputs,         Code::topics,         Code::channels, make_shared,  configure,
          run_safe<Code>,  run_speculative<Code>};
}

}  // namespace ebb::detail
