// What a handler can see and do. One is made on the stack for each event.
//
// `Code` is the generated description of a model: its Model, payload_words and layout, and a dispatch over handlers.
// A `Handler` is a generated struct: its Entity, Payload, id and priority_rank, and its forward and reverse code.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>

#include "ebb/detail/events/payload.hpp"
#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/values/footprint.hpp"
#include "ebb/detail/values/validate.hpp"
#include "ebb/detail/worker/timers.hpp"
#include "ebb/detail/worker/worker.hpp"

namespace ebb::detail {

struct After {
  double delay;
};
struct At {
  double time;
};

template <class Code>
inline constexpr bool is_small = Code::layout.is_small();

template <class Code>
class Context {
  static constexpr KeyLayout layout = Code::layout;
  static constexpr std::size_t words = Code::payload_words;

 public:
  [[gnu::always_inline]] Context(WorkerBase& worker, Key key, std::uint32_t instance, RandomStream& stream, Mode mode,
                                 bool is_stamped)
      : params(*static_cast<const typename Code::Model::Params*>(worker.params)),
        shared(*static_cast<const typename Code::Shared*>(worker.shared)),
        now(time_of(key)),
        index(instance),

        unlogged{worker, mode == Mode::speculative},
        worker_(worker),
        random_(stream),
        tie_(tie_of(key)),
        mode_(mode),
        is_stamped_(is_stamped) {}

  const typename Code::Model::Params& params;
  const typename Code::Shared& shared;
  const double now;
  const std::uint32_t index;

  const NoJournal unlogged;

  /// For one draw.
  [[gnu::always_inline]] RandomStream& random() {
    if (is_stamped_ && worker_.rehearsal != nullptr)
      random_.position = worker_.rehearsal->stuck_position.value_or(random_.position);
    return random_;
  }

  template <class Entity>
  [[nodiscard]] std::uint32_t count() const {
    return array_of<Entity>().count;
  }

  template <class Entity>
  [[nodiscard]] Ref<Entity> ref(std::integral auto instance, Site site) const {
    if (static_cast<std::uint64_t>(instance) >= count<Entity>()) {
      raise_fault(site, "there is no {0}[{1}]: {0}.count is {2}", std::string(Schema<Entity>::name), instance,
                  count<Entity>());
    }
    return {static_cast<std::uint32_t>(instance)};
  }

  /// Passes on a value that is about to be copied.
  template <class Value>
  [[gnu::always_inline]] Value&& counted(Value&& value, Site site, std::size_t copies = 1) const {
    std::uint32_t depth = 0;
    const std::size_t bytes = detail::footprint(value, depth);
    if (depth > nesting_max) raise_fault(site, "a value is nested over {} containers deep", nesting_max);
    unlogged.before_allocating(times(copies, bytes));
    return std::forward<Value>(value);
  }

  /// `Channel` is given if the model declares its lookahead.
  template <class Handler, int Channel = -1>
  [[gnu::always_inline]] void send(const typename Handler::Payload& payload, Ref<typename Handler::Entity> to,
                                   auto when, Site site) {
    count_for_ties();
    if (is_silent()) return;
    using Entity = typename Handler::Entity;
    to = ref<Entity>(to.index, site);  // A default ref names instance 0, which need not exist.
    const Key key = key_for<Handler>(to.index, when, site);
    if constexpr (Channel >= 0) {
      if (time_of(key) < now + worker_.declared[Channel] && mode_ != Mode::init && !is_self(to))
        break_lookahead(Channel, delay_of(when), site);
    }
    count_sends(1, site);
    if constexpr (is_boxed<typename Handler::Payload>) counted(payload, site);
    const Event<words> event = make_event<words>(key, payload, worker_.boxes);
    if (is_inlined()) {
      own_worker().send_inline(event, array_of<Entity>(), to.index, speculative(), is_boxed<typename Handler::Payload>);
    } else {
      worker_.send(Event<words>(event).words.data(), array_of<Entity>(), to.index, speculative(), entity());
    }
  }

  template <class Handler, class Publisher>
  void subscribe(std::uint32_t topic, std::uint32_t channel, Ref<Publisher> from, double delay, Site site) {
    from = ref<Publisher>(from.index, site);
    check_delay(delay, site);
    if (!is_self(from)) {
      if (delay < worker_.declared[channel]) break_lookahead(channel, delay, site);
      worker_.note_delay(channel, delay, site);
    }
    count_sends(1, site);
    worker_.subscribe(topic, from.index, entity(), Handler::id, delay);
  }

  /// A publication's key has the wave of a zero-delay send, its publisher, and its topic in place of a handler.
  template <class Payload>
  void publish(std::uint32_t topic, const Payload& payload, Site site) {
    count_for_ties();
    if (is_silent()) return;
    const bool is_early = mode_ == Mode::init;
    const std::size_t copies = is_early ? 1 : worker_.count_subscribers(topic, index);
    if (copies == 0) return;
    if (layout.step(tie_) >= first_pause_step && worker_.reaches_at_once(topic, index, now))
      worker_.check_step(event_key(), speculative(), site);
    count_sends(copies, site);
    if constexpr (is_boxed<Payload>) counted(payload, site);
    unlogged.before_allocating(copies * sizeof(Event<words>));
    const Key key = (is_early ? 0 : layout.next_wave(event_key())) |
                    layout.address(entity(), worker_.first_topic + topic, is_boxed<Payload>);
    worker_.publish(make_event<words>(key, payload, worker_.boxes).words.data(), mode_);
  }

  template <class Handler>
  void schedule(auto& journal, auto& timers, const typename Handler::Payload& key, auto when, Site site) {
    Key deadline = key_for<Handler>(index, when, site);
    count_for_ties();
    if (is_stamped_) deadline = worker_.stamp_deadline(deadline);
    if constexpr (!std::is_same_v<typename Handler::Payload, NoKey>) counted(key, site, 2);
    Timer& timer = timers[key];
    journal.save(timer.deadline);
    arm(timer, deadline, key);
  }

  template <class Handler>
  void cancel(auto& journal, auto& timers, const typename Handler::Payload& key) {
    const Timer* timer = timers.find(key);
    journal.save(timer != nullptr ? timer->deadline : never);
    set_timer(timers, key, never);
  }

  /// Undoes `schedule` or `cancel`.
  template <class Handler>
  void restore_timer(Rewind& journal, auto& timers, const typename Handler::Payload& key) {
    set_timer(timers, key, journal.take<Key>());
  }

  void set_timer(auto& timers, const auto& key, Key deadline) {
    if (deadline != never) {
      arm(timers[key], deadline, key);
    } else if (timers.disarm(key) && !is_silent()) {
      ++worker_.stale_hints;
    }
  }

  void arm(Timer& timer, Key deadline, const auto& payload) {
    timer.deadline = deadline;
    const bool is_hinted = is_stamped_ ? timer.hint == deadline || time_bits_of(timer.hint) < time_bits_of(deadline)
                                       : timer.hint <= deadline;
    if (is_hinted || is_silent()) return;
    const Event<words> hint = make_event<words>(deadline, payload, worker_.boxes);
    is_inlined() ? own_worker().hint_inline(timer, hint)
                 : worker_.hint(timer, Event<words>(hint).words.data(), entity());
  }

  /// Consumes the hint that this context was made for. If the timer is due, disarms it and returns true.
  bool take_hint(auto& timers, const auto& key) {
    Timer* timer = timers.find(key);
    if (timer == nullptr || timer->hint != event_key()) {
      if (worker_.stale_hints > 0) --worker_.stale_hints;
      return false;
    }
    timer->hint = never;
    const bool due = timer->deadline == event_key();
    set_timer(timers, key, due ? never : timer->deadline);
    return due;
  }

  template <class Row>
  void emit(const Row& row, Site site) {
    if (is_silent()) return;
    const std::size_t size = detail::serialised_size(row);
    before_output(size, site);
    detail::serialise(row, add_effect(worker_.effects, EffectKind::row, event_key(), Schema<Row>::table, size));
  }

  /// `value` is an int64 for a counter and otherwise a double.
  void record(auto stat, auto value) {
    if (is_silent()) return;
    worker_.add_sample(event_key(), static_cast<std::uint32_t>(stat), std::bit_cast<std::uint64_t>(value),
                       speculative());
  }

  std::string format(Site site, fmt::string_view pattern, const auto&... values) const {
    std::string text = detail::format(site, pattern, values...);
    unlogged.before_allocating(text.size());
    return text;
  }

  void print(Site site, fmt::string_view pattern, const auto&... values) {
    if (is_silent()) return;
    const std::string line = detail::format(site, pattern, values...);
    before_output(line.size(), site);
    worker_.add_line(event_key(), line);
  }

  void stop() {
    if (!is_silent()) worker_.stop_after(event_key(), speculative());
  }

  [[nodiscard]] bool keeps_noncore() const { return worker_.keeps_noncore; }

  /// Counts one pass of a loop.
  [[gnu::always_inline]] void tick(Site site) {
    if (--fuel_ == 0) [[unlikely]] {
      worker_.check_iterations(++slices_, speculative(), site);
      fuel_ = iterations_per_slice;
    }
  }

  /// Lives through a call of a recursive function.
  class Call {
   public:
    Call(Context& context, Site site) : depth_(context.depth_) {
      context.tick(site);
      context.worker_.check_depth(depth_ + 1, context.speculative(), site);
      ++depth_;
    }
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() { --depth_; }

   private:
    std::uint32_t& depth_;
  };

 private:
  [[nodiscard]] bool speculative() const { return mode_ == Mode::speculative; }
  [[nodiscard]] bool is_silent() const { return mode_ == Mode::silent; }
  [[nodiscard]] bool is_inlined() const { return is_small<Code> && !is_stamped_; }
  /// Only where events have no stamps.
  [[nodiscard]] Worker<words>& own_worker() const { return static_cast<Worker<words>&>(worker_); }
  [[nodiscard]] std::uint32_t entity() const { return layout.entity(tie_); }
  [[nodiscard]] Key event_key() const { return make_key(std::bit_cast<std::uint64_t>(now), tie_); }

  [[gnu::always_inline]] void count_for_ties() {
    if (is_stamped_) ++worker_.send_counts[entity()];
  }

  [[gnu::always_inline]] void count_sends(std::size_t events, Site site) {
    if (events > sends_max - sends_) raise_fault(site, "one handler has sent {} events", sends_max);
    sends_ += static_cast<std::uint32_t>(events);
  }

  [[gnu::always_inline]] static void check_delay(double delay, Site site) {
    if (!(delay >= 0)) raise_fault(site, "a delay cannot be {}", delay);
  }

  template <class Entity>
  [[nodiscard]] bool is_self(Ref<Entity> other) const {
    return array_of<Entity>().first + other.index == entity();
  }

  [[nodiscard]] static double delay_of(After when) { return when.delay; }
  [[nodiscard]] double delay_of(At when) const { return when.time - now; }

  [[noreturn]] void break_lookahead(std::size_t channel, double delay, Site site) const {
    raise_fault(site, "a delay of {} breaks the declared lookahead of {}", delay, worker_.declared[channel]);
  }

  void before_output(std::size_t bytes, Site site) {
    if (outputs_++ == outputs_max) raise_fault(site, "one handler has written {} lines and rows", outputs_max);
    unlogged.before_allocating(sizeof(Effect) + bytes);
  }

  template <class Entity>
  [[nodiscard]] const EntityArray& array_of() const {
    return worker_.types[Schema<Entity>::id];
  }

  [[nodiscard, gnu::always_inline]] double resolve(After when, Site site) const {
    check_delay(when.delay, site);
    return now + when.delay;
  }
  [[nodiscard, gnu::always_inline]] double resolve(At when, Site site) const {
    if (!(when.time >= now)) raise_fault(site, "time {} is not now or later", when.time);
    return when.time + 0.0;  // Turns -0.0 into 0.0.
  }

  template <class Handler>
  [[nodiscard, gnu::always_inline]] Key key_for(std::uint32_t instance, auto when, Site site) const {
    const double time = resolve(when, site);
    std::uint64_t wave = layout.priority(Handler::priority_rank);
    if (time == now && mode_ != Mode::init) {
      if (layout.step(tie_) >= first_pause_step && !is_silent()) [[unlikely]]
        worker_.check_step(event_key(), speculative(), site);
      wave = layout.same_instant(tie_of(layout.next_wave(tie_)), Handler::priority_rank);
    }
    const std::uint32_t entity = array_of<typename Handler::Entity>().first + instance;
    return make_key(std::bit_cast<std::uint64_t>(time),
                    wave | layout.address(entity, Handler::id, is_boxed<typename Handler::Payload>));
  }

  WorkerBase& worker_;
  RandomStream& random_;
  std::uint64_t tie_;
  Mode mode_;
  bool is_stamped_;
  std::uint32_t fuel_ = iterations_per_slice;
  std::uint32_t slices_ = 0;
  std::uint32_t depth_ = 0;
  std::uint32_t sends_ = 0;
  std::uint32_t outputs_ = 0;
};

}  // namespace ebb::detail
