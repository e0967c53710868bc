// Which of this rank's entities hear each entity's publications. Workers add to it during `init`, and after that it
// changes only between runs.
//
// Invariant: each publisher's subscribers are in order of the workers that own them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ebb/detail/memory/pages.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/detail/worker/slot.hpp"
#include "memory/gauge.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {

/// What many subscriptions have in common.
struct Route {
  double delay;
  std::uint32_t handler;
  std::uint32_t priority_rank;
  const EntityArray* type;
};

struct Subscriber {
  std::uint32_t entity;
  std::uint32_t route;
};

class Subscriptions {
 public:
  Subscriptions(const ModelInfo& model, const EntityArray* types) : model_(model), types_(types) {}

  void open(unsigned workers);
  /// Each worker adds those of its own entities. Returns the bytes that this took.
  std::size_t add(unsigned worker, std::uint32_t topic, std::uint32_t publisher, std::uint32_t entity,
                  std::uint32_t handler, double delay);
  /// Files what has been added by publisher, on all the workers. Throws MemoryExhausted.
  void close(MemoryGauge& memory, Scheduler& scheduler);
  /// Restores the invariant once the entities have been dealt again.
  void rearrange(unsigned workers);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<const Subscriber> of(std::uint32_t topic, std::uint32_t publisher) const {
    return tables_[topic].of(publisher);
  }
  /// The topic and the publisher of the publication whose key has this low word.
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> source_of(std::uint64_t tie) const {
    const auto topic = static_cast<std::uint32_t>(model_.layout.handler(tie) - model_.handlers.size());
    return {topic, model_.layout.entity(tie) - types_[model_.topics[topic]].first};
  }
  [[nodiscard]] std::span<const Subscriber> of(std::uint64_t tie) const {
    const auto [topic, publisher] = source_of(tie);
    return of(topic, publisher);
  }
  [[nodiscard]] const Route& route(const Subscriber& subscriber) const { return routes_[subscriber.route]; }
  [[nodiscard]] unsigned owner(const Subscriber& subscriber) const {
    const EntityArray& type = *route(subscriber).type;
    return type.owner(subscriber.entity - type.first);
  }
  /// Leaves out those of the workers before `worker`.
  [[nodiscard]] std::span<const Subscriber> from_worker(std::span<const Subscriber> all, unsigned worker) const {
    return {std::ranges::partition_point(all, [&](const Subscriber& one) { return owner(one) < worker; }), all.end()};
  }

 private:
  struct Request {
    std::uint32_t publisher;
    Subscriber subscriber;
  };

  /// It grows without moving what it holds, and unlike a deque owns nothing while it is empty.
  struct Pile {
    void push(const Request& request);

    std::vector<std::vector<Request>> chunks;
    std::size_t size = 0;
  };

  /// A topic's publishers are split into so many ranges, each of which one worker files.
  static constexpr std::size_t shards = 16;

  struct alignas(64) Draft {
    /// By topic, then shard.
    std::vector<Pile> piles;
    std::vector<Route> routes;
    /// Places in `routes`, by hash. A miss only costs a second copy of a route.
    std::array<std::uint32_t, 1024> recent{};
  };

  struct Table {
    [[nodiscard]] std::span<Subscriber> of(std::uint32_t publisher) const {
      return {subscribers.data<Subscriber>() + starts[publisher], starts[publisher + 1] - starts[publisher]};
    }

    std::vector<std::size_t> starts;
    Pages subscribers;
  };

  [[nodiscard]] unsigned shard_shift(std::size_t topic) const;
  /// The pile's subscribers start at `first` in their table.
  void file(std::size_t pile, std::size_t first);

  const ModelInfo& model_;
  const EntityArray* types_;
  std::vector<Draft> drafts_;
  std::vector<Route> routes_;
  std::vector<Table> tables_;
  std::size_t size_ = 0;
};

}  // namespace ebb::detail
