#include "ranks/audiences.hpp"

#include <algorithm>
#include <tuple>

#include "engine/world.hpp"
#include "ranks/link.hpp"

namespace ebb::detail {
namespace {

void announce_audiences(const World& world) {
  const Subscriptions& subscriptions = world.subscriptions;
  std::vector<Parcel> parcels(world.link->ranks());
  for (std::uint32_t topic = 0; topic < world.model.topics.size(); ++topic) {
    const std::uint32_t type = world.model.topics[topic];
    for (std::uint32_t publisher = 0; publisher < world.types[type].count; ++publisher) {
      const std::span<const Subscriber> all = subscriptions.of(topic, publisher);
      if (all.empty() || world.types[type].holds(publisher)) continue;
      const Route& soonest = subscriptions.route(
          std::ranges::min(all, {}, [&](const Subscriber& one) { return subscriptions.route(one).delay; }));
      put_value(parcels[world.rank_of(type, publisher)],
                Audience{topic, publisher, soonest.handler, static_cast<std::uint32_t>(all.size()), soonest.delay,
                         world.link->rank(), 0});
    }
  }
  for (unsigned rank = 0; rank < parcels.size(); ++rank) {
    if (!parcels[rank].empty()) world.link->send(rank, Purpose::audiences, std::move(parcels[rank]));
  }
}

}  // namespace

void Audiences::exchange(World& world) {
  if (world.model.topics.empty()) return;
  announce_audiences(world);
  world.link->flush();
  while (const std::optional<Arrival> arrival = world.link->take(Purpose::audiences)) {
    world.memory.check(arrival->parcel.size() * sizeof(std::uint64_t), 0);
    for (ParcelReader in(arrival->parcel); !in.empty();) all_.push_back(in.value<Audience>());
  }
  for (Audience& audience : all_) audience.outbox = world.worker_count + audience.rank;
  std::ranges::sort(all_, {}, [](const Audience& one) { return std::tuple(one.topic, one.publisher, one.rank); });

  std::size_t next = 0;
  for (std::uint32_t topic = 0; topic < world.model.topics.size(); ++topic) {
    const EntityArray& publishers = world.types[world.model.topics[topic]];
    Index& index = indexes_.emplace_back(Index{publishers.held_first, {next}});
    for (std::uint32_t publisher = publishers.held_first; publisher < publishers.held_end; ++publisher) {
      while (next < all_.size() && all_[next].topic == topic && all_[next].publisher == publisher) ++next;
      index.starts.push_back(next);
    }
  }
}

}  // namespace ebb::detail
