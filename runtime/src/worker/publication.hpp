// A publication is never pending. It goes once to each worker that has subscribers, which at once turns it into an
// ordinary event for each of them. Its anti-message does the same. Its place is no later than any of theirs, so GVT
// allows for it in transit as for any message.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "ebb/detail/worker/worker.hpp"
#include "engine/subscriptions.hpp"
#include "ranks/audiences.hpp"
#include "ties/stamper.hpp"

namespace ebb::detail {

/// Of a publication by one of this rank's entities.
inline std::span<const Audience> audiences_of(const WorkerBase& worker, std::uint64_t tie) {
  const auto [topic, publisher] = worker.subscriptions.source_of(tie);
  return worker.audiences.of(topic, publisher);
}

/// A handler that can read the payload of an event, or of a publication that has subscribers.
template <std::size_t Words>
const HandlerInfo& handler_for_payload(const Worker<Words>& worker, const Event<Words>& event) {
  if (!worker.is_publication(event)) return worker.handler_of(event);
  const std::span<const Subscriber> here = worker.subscriptions.of(event.tie());
  return worker.model.handlers[here.empty() ? audiences_of(worker, event.tie()).front().handler
                                            : worker.subscriptions.route(here.front()).handler];
}

template <std::size_t Words>
class Publication {
 public:
  using Item = Event<Words>;

  /// Takes over the item's box.
  Publication(Worker<Words>& worker, const Item& item)
      : worker_(worker), item_(item), layout_(worker.model.layout), all_(worker.subscriptions.of(item.tie())) {}
  Publication(const Publication&) = delete;
  Publication& operator=(const Publication&) = delete;
  ~Publication() { worker_.release(item_); }

  /// With a box of its own.
  [[nodiscard]] Item copy() const {
    Item copy = item_;
    if (copy.boxed()) copy.set_box(worker_.boxes.copy(*item_.box()));
    return copy;
  }

  /// Visits those of this rank that have subscribers.
  void for_each_worker(auto visit) const {
    for (std::span rest = all_; !rest.empty();) {
      const unsigned owner = worker_.subscriptions.owner(rest.front());
      rest = worker_.subscriptions.from_worker(rest, owner + 1);
      visit(owner);
    }
  }

  /// Queues it for the other workers and ranks, with `mark` set in its time.
  void send_abroad(std::uint64_t mark) const {
    if (!worker_.has_peers) return;
    const auto send = [&](unsigned owner) {
      if (owner == worker_.id) return;
      Item marked = copy();
      marked.words[0] |= mark;
      worker_.outboxes[owner].push(marked);
      ++worker_.counters[Rare::publication_crossed];
    };
    for_each_worker(send);
    for (const Audience& audience : audiences_of(worker_, item_.tie())) send(audience.outbox);
  }

  /// Hands `take` the event of each of this worker's subscribers. They share one box.
  template <class Take>
  void deliver(Take take) const {
    const Subscriptions& table = worker_.subscriptions;
    std::span own = all_;
    if (worker_.has_peers) {
      own = table.from_worker(own, worker_.id);
      own = own.first(own.size() - table.from_worker(own, worker_.id + 1).size());
    }
    const double now = item_.time();
    const std::uint64_t next_wave = tie_of(layout_.wave(item_.key()));
    Item event = item_;
    for (const Subscriber& subscriber : own) {
      const Route& route = table.route(subscriber);
      const double time = now + route.delay;
      event.words[0] = std::bit_cast<std::uint64_t>(time);
      event.words[1] =
          (time == now ? layout_.same_instant(next_wave, route.priority_rank) : layout_.priority(route.priority_rank)) |
          layout_.address(subscriber.entity, route.handler, item_.boxed());
      if constexpr (Item::is_stamped) worker_.stamper->stamp_copy(event, item_);
      if (event.boxed()) event.box()->share();
      take(event);
    }
  }

  void enqueue() const {
    deliver([&](const Item& event) { worker_.pending.push(event); });
  }

 private:
  Worker<Words>& worker_;
  const Item item_;
  const KeyLayout layout_;
  std::span<const Subscriber> all_;
};

}  // namespace ebb::detail
