// A timer lives in its entity. The pending set holds only *hints* of when to look at it.
//
// Invariant: an armed timer has a hint pending at `hint`, which is no later than `deadline`. So pushing a timer back,
// or cancelling it, touches no queue, and a rollback sends no anti-message for it. A hint that comes too early is
// replaced by one at the deadline. Any other hint is stale: it is dropped when it comes up, or swept out before.
//
// Where events have stamps, a timer's keys come from the Stamper, and only their times can be compared.
#pragma once

#include <type_traits>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/worker/scalar_table.hpp"
#include "ebb/values.hpp"

namespace ebb::detail {

/// How a snapshot shows an armed timer.
struct Deadline {
  double time;
  std::uint64_t order;
};

template <>
struct Schema<Deadline> {
  static constexpr const char* name = "Deadline";
  static constexpr void fields(auto visit) {
    visit("time", &Deadline::time);
    visit("order", &Deadline::order);
  }
};

struct Timer {
  Key deadline = never;
  Key hint = never;

  Timer* find(NoKey /*key*/) { return this; }
  Timer& operator[](NoKey /*key*/) { return *this; }
  [[nodiscard]] bool pending(NoKey /*key*/ = {}) const { return deadline != never; }
  /// Returns whether that made a hint stale. Here the hint can still serve the next deadline.
  bool disarm(NoKey /*key*/) {
    deadline = never;
    return false;
  }
  [[nodiscard]] static std::size_t bytes_owned() { return 0; }
  void for_each_key(auto visit) const { visit(NoKey{}); }

  /// As an element of a container, if it is armed.
  void serialise(const auto& key, Tape<std::byte>& bytes, bool with_order) const {
    if (!pending()) return;
    bytes.push(std::byte{1});
    detail::append_serialised(bytes, key);
    detail::append_serialised(bytes, Deadline{time_of(deadline), with_order ? tie_of(deadline) : 0});
  }
  void serialise(Tape<std::byte>& bytes, bool with_order) const { serialise(NoKey{}, bytes, with_order); }
};

/// What a ScalarTable does, for a key of any type.
template <class TimerKey>
class TimerTree {
 public:
  Timer* find(const TimerKey& key) {
    const auto found = timers_.find(key);
    return found == timers_.end() ? nullptr : &found->second;
  }
  [[nodiscard]] bool contains(const TimerKey& key) const { return timers_.contains(key); }
  Timer& operator[](const TimerKey& key) { return timers_[key]; }
  [[nodiscard]] std::size_t size() const { return timers_.size(); }
  void erase(const TimerKey& key) { timers_.erase(key); }
  void for_each(auto visit) const {
    for (const auto& [key, timer] : timers_) visit(key, timer);
  }

 private:
  Map<TimerKey, Timer> timers_;
};

template <class TimerKey>
struct TimerStore : std::type_identity<TimerTree<TimerKey>> {};
template <Scalar TimerKey>
struct TimerStore<TimerKey> : std::type_identity<ScalarTable<TimerKey, Timer>> {};

/// Holds the armed timers alone.
template <class TimerKey>
class KeyedTimers {
 public:
  Timer* find(const TimerKey& key) { return timers_.find(key); }
  Timer& operator[](const TimerKey& key) { return timers_[key]; }
  [[nodiscard]] bool pending(const TimerKey& key) const { return timers_.contains(key); }
  bool disarm(const TimerKey& key) {
    const Timer* timer = timers_.find(key);
    if (timer == nullptr) return false;
    const bool hinted = timer->hint != never;
    timers_.erase(key);
    return hinted;
  }

  [[nodiscard]] std::size_t bytes_owned() const { return timers_.size() * 2 * (sizeof(TimerKey) + sizeof(Timer)); }
  /// `visit` may change the timers, but not add or remove any.
  void for_each_key(auto visit) const {
    timers_.for_each([&](const TimerKey& key, const Timer& /*timer*/) { visit(key); });
  }

  void serialise(Tape<std::byte>& bytes, bool with_order) const {
    timers_.for_each([&](const TimerKey& key, const Timer& timer) { timer.serialise(key, bytes, with_order); });
  }

 private:
  typename TimerStore<TimerKey>::type timers_;
};

}  // namespace ebb::detail
