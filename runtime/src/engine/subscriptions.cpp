#include "engine/subscriptions.hpp"

#include <bit>
#include <limits>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "threads/chores.hpp"

namespace ebb::detail {

void Subscriptions::Pile::push(const Request& request) {
  // Large ones go back to the system as soon as they are filed.
  constexpr std::size_t chunk_max = 16384;
  if (chunks.empty() || chunks.back().size() == chunks.back().capacity())
    chunks.emplace_back().reserve(std::min(size + 8, chunk_max));
  chunks.back().push_back(request);
  ++size;
}

unsigned Subscriptions::shard_shift(std::size_t topic) const {
  return static_cast<unsigned>(std::bit_width((types_[model_.topics[topic]].count - 1) / shards));
}

void Subscriptions::open(unsigned workers) {
  if (model_.topics.empty()) return;
  drafts_.resize(workers);
  for (Draft& draft : drafts_) draft.piles.resize(model_.topics.size() * shards);
}

std::size_t Subscriptions::add(unsigned worker, std::uint32_t topic, std::uint32_t publisher, std::uint32_t entity,
                               std::uint32_t handler, double delay) {
  Draft& draft = drafts_[worker];
  std::uint32_t& route =
      draft.recent[RandomStream::mix(std::bit_cast<std::uint64_t>(delay) + handler) % draft.recent.size()];
  const bool is_new =
      route >= draft.routes.size() || draft.routes[route].delay != delay || draft.routes[route].handler != handler;
  if (is_new) {
    const HandlerInfo& info = model_.handlers[handler];
    route = static_cast<std::uint32_t>(draft.routes.size());
    draft.routes.push_back({delay, handler, info.priority_rank, &types_[info.type]});
  }
  draft.piles[topic * shards + (publisher >> shard_shift(topic))].push({publisher, {entity, route}});
  return sizeof(Request) + (is_new ? sizeof(Route) : 0);
}

void Subscriptions::close(MemoryGauge& memory, Scheduler& scheduler) {
  std::vector<std::size_t> firsts;
  for (const std::uint32_t publisher_type : model_.topics) {
    std::size_t count = 0;
    for (std::size_t shard = 0; shard < shards; ++shard) {
      firsts.push_back(count);
      for (const Draft& draft : drafts_) count += draft.piles[firsts.size() - 1].size;
    }
    size_ += count;
    if (constexpr auto most = std::numeric_limits<std::uint32_t>::max(); size_ > most)
      throw ResourceError(fmt::format("the model has over {} subscriptions", most));
    try {
      memory.check(size_ * sizeof(Subscriber), size_ * sizeof(Subscriber));
    } catch (const MemoryExhausted& error) {
      throw error.with(fmt::format("to file {} subscriptions", grouped(size_)));
    }
    tables_.push_back(
        {std::vector<std::size_t>(std::size_t{types_[publisher_type].count} + 1), Pages(count * sizeof(Subscriber))});
  }
  Chores chores(firsts.size(), [&](std::size_t pile) { file(pile, firsts[pile]); });
  if (size_ != 0) scheduler.run(chores, static_cast<unsigned>(drafts_.size()), {});
  for (const Draft& draft : drafts_) routes_.insert(routes_.end(), draft.routes.begin(), draft.routes.end());
  drafts_.clear();
}

// A counting sort. Taking the drafts in turn leaves each publisher's subscribers in order of their workers.
void Subscriptions::file(std::size_t pile, std::size_t first) {
  Table& table = tables_[pile / shards];
  const auto first_of = [&](std::size_t shard) {
    return std::min(shard << shard_shift(pile / shards), table.starts.size() - 1);
  };
  // Each publisher's place in `next` ends as the start of the one after it.
  const std::span next = std::span(table.starts).subspan(1);
  for (const Draft& draft : drafts_) {
    for (const auto& chunk : draft.piles[pile].chunks) {
      for (const Request& request : chunk) ++next[request.publisher];
    }
  }
  for (std::size_t i = first_of(pile % shards); i < first_of(pile % shards + 1); ++i)
    first += std::exchange(next[i], first);
  std::uint32_t first_route = 0;
  for (Draft& draft : drafts_) {
    for (const auto& chunk : std::exchange(draft.piles[pile].chunks, {})) {
      for (const auto& [publisher, subscriber] : chunk)
        table.subscribers.data<Subscriber>()[next[publisher]++] = {subscriber.entity, first_route + subscriber.route};
    }
    first_route += static_cast<std::uint32_t>(draft.routes.size());
  }
}

void Subscriptions::rearrange(unsigned workers) {
  if (workers == 1) return;
  std::vector<Subscriber> unsorted;
  std::vector<std::size_t> next;
  for (const Table& table : tables_) {
    for (std::uint32_t publisher = 0; publisher + std::size_t{1} < table.starts.size(); ++publisher) {
      const std::span<Subscriber> all = table.of(publisher);
      if (all.size() < workers) {
        std::ranges::sort(all, {}, [&](const Subscriber& one) { return owner(one); });
        continue;
      }
      unsorted.assign(all.begin(), all.end());
      next.assign(workers + 1, 0);
      for (const Subscriber& one : unsorted) ++next[owner(one) + 1];
      std::partial_sum(next.begin(), next.end(), next.begin());
      for (const Subscriber& one : unsorted) all[next[owner(one)]++] = one;
    }
  }
}

}  // namespace ebb::detail
