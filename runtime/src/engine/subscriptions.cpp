#include "engine/subscriptions.hpp"

#include <bit>
#include <limits>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "ebb/errors.hpp"

namespace ebb::detail {

void Subscriptions::open(unsigned workers) {
  if (model_.topics.empty()) return;
  drafts_.resize(workers);
  for (Draft& draft : drafts_) draft.by_topic.resize(model_.topics.size());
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
  draft.by_topic[topic].push_back({publisher, {entity, route}});
  return sizeof(Request) + (is_new ? sizeof(Route) : 0);
}

void Subscriptions::close(MemoryGauge& memory) {
  for (const Draft& draft : drafts_) {
    for (const auto& requests : draft.by_topic) size_ += requests.size();
  }
  if (constexpr auto most = std::numeric_limits<std::uint32_t>::max(); size_ > most)
    throw ResourceError(fmt::format("the model has over {} subscriptions", most));
  for (std::uint32_t topic = 0; topic < model_.topics.size(); ++topic) tables_.push_back(file(topic, memory));
  for (const Draft& draft : drafts_) routes_.insert(routes_.end(), draft.routes.begin(), draft.routes.end());
  drafts_.clear();
}

// A counting sort. Taking the drafts in turn leaves each publisher's subscribers in order of their workers.
Subscriptions::Table Subscriptions::file(std::uint32_t topic, MemoryGauge& memory) {
  Table table;
  table.starts.resize(std::size_t{types_[model_.topics[topic]].count} + 2);
  const std::span next = std::span(table.starts).subspan(1);
  for (const Draft& draft : drafts_) {
    for (const Request& request : draft.by_topic[topic]) ++next[request.publisher + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  const std::size_t bytes = next.back() * sizeof(Subscriber);
  try {
    memory.check(bytes, bytes);
  } catch (const MemoryExhausted& error) {
    throw error.with(fmt::format("to file {} subscriptions", grouped(next.back())));
  }
  table.subscribers = Pages(bytes);
  std::uint32_t first_route = 0;
  for (Draft& draft : drafts_) {
    for (const auto& [publisher, subscriber] : std::exchange(draft.by_topic[topic], {}))
      table.subscribers.data<Subscriber>()[next[publisher]++] = {subscriber.entity, first_route + subscriber.route};
    first_route += static_cast<std::uint32_t>(draft.routes.size());
  }
  table.starts.pop_back();
  return table;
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
