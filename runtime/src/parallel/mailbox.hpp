#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <utility>

#include "ebb/detail/events/event.hpp"

namespace ebb::detail {

/// In transit, an anti-message is its victim with the sign bit of the time set.
inline constexpr std::uint64_t anti_message_bit = std::uint64_t{1} << 63;

template <std::size_t Words>
auto place_in_transit(Event<Words> event) {
  event.words[0] &= ~anti_message_bit;
  return event.place();
}

/// Batches of events for one worker, from any other.
template <std::size_t Words>
class alignas(64) Mailbox {
 public:
  using Item = Event<Words>;

  Mailbox() = default;
  Mailbox(const Mailbox&) = delete;
  Mailbox& operator=(const Mailbox&) = delete;
  ~Mailbox() {
    take([](const Item& event) {
      if (event.boxed()) BoxPool().release(event.box());
    });
  }

  void post(std::span<const Item> events) {
    auto* batch = new (operator new(sizeof(Batch) + events.size_bytes())) Batch{nullptr, events.size()};
    std::uninitialized_copy(events.begin(), events.end(), batch->events());
    // Release: the acquire in `take` must see the events.
    while (!newest_.compare_exchange_weak(batch->next, batch, std::memory_order_release, std::memory_order_relaxed)) {
    }
  }

  /// Hands every waiting event to `receive`, and returns whether there were any.
  template <class Receive>
  bool take(Receive receive) {
    if (newest_.load(std::memory_order_relaxed) == nullptr) return false;
    Batch* oldest = nullptr;
    for (Batch* batch = newest_.exchange(nullptr, std::memory_order_acquire); batch != nullptr;) {
      oldest = std::exchange(batch, std::exchange(batch->next, oldest));
    }
    while (oldest != nullptr) {
      for (const Item& event : std::span(oldest->events(), oldest->count)) receive(event);
      operator delete(std::exchange(oldest, oldest->next));
    }
    return true;
  }

  /// Shows `visit` every waiting event. No other thread may be running.
  void for_each(auto visit) const {
    for (Batch* batch = newest_.load(); batch != nullptr; batch = batch->next) {
      for (const Item& event : std::span(batch->events(), batch->count)) visit(event);
    }
  }

 private:
  struct Batch {
    Batch* next;
    std::size_t count;

    Item* events() { return reinterpret_cast<Item*>(this + 1); }
  };

  std::atomic<Batch*> newest_ = nullptr;
};

}  // namespace ebb::detail
