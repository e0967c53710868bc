#include "ebb/detail/worker/worker.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "ebb/detail/worker/timers.hpp"
#include "results/statistics.hpp"

namespace ebb::detail {
namespace {

constexpr std::size_t sweep_threshold_min = 4096;
constexpr std::size_t payload_text_max = 2000;

std::string shortened(std::string text) {
  if (text.size() <= payload_text_max) return text;
  std::size_t end = payload_text_max;
  while ((static_cast<unsigned char>(text[end]) & 0xc0) == 0x80) --end;  // Keeps whole UTF-8 characters.
  return text.substr(0, end) + "...";
}

}  // namespace

template <std::size_t Words>
Worker<Words>::Worker(World& world, unsigned number, unsigned workers)
    : WorkerBase(world, number, workers),
      pending(model.layout),
      outboxes(workers),
      sweep_threshold_(sweep_threshold_min) {}

template <std::size_t Words>
Worker<Words>::~Worker() {
  if (!model.has_boxes) return;
  for (const Item& event : cancelled) release(event);
  for (const Tape<Item>& outbox : outboxes) {
    for (const Item& event : outbox) release(event);
  }
  try {
    filter_pending([](const Item&) { return false; });
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): draining needs memory; without it the boxes leak.
  }
}

template <std::size_t Words>
bool Worker<Words>::run_safe(Key fence, std::size_t count) {
  sweep_if_due();
  pending.set_fence(earlier(fence, limit));
  try {
    return model.run_safe(*this, count);
  } catch (const RaisedFault& fault) {
    const Item& event = pending.last_popped();
    fail(event.key(), fault, "handling " + shortened(handler_of(event).describe(&event)));
    release(event);
    return false;
  }
}

template <std::size_t Words>
void Worker<Words>::adopt(const std::uint64_t* words) {
  Item event{};
  std::copy_n(words, Item::word_count, event.words.begin());
  pending.push(event);
}

template <std::size_t Words>
template <class Keep>
std::size_t Worker<Words>::filter_pending(Keep keep) {
  Tape<Item> events;
  pending.move_to(events);
  std::size_t kept = 0;
  for (const Item& event : events) {
    if (keep(event)) {
      pending.push(event);
      ++kept;
    } else {
      release(event);
    }
  }
  return kept;
}

template <std::size_t Words>
void Worker<Words>::sweep_if_due() {
  if (stale_hints < sweep_threshold_) return;
  const std::size_t kept = filter_pending([&](const Item& event) {
    const auto find_timer = handler_of(event).find_timer;
    if (find_timer == nullptr) return true;
    const Timer* timer = find_timer(*this, &event);
    return timer != nullptr && timer->hint == event.key();
  });
  stale_hints = 0;
  sweep_threshold_ = std::max(sweep_threshold_min, kept);
}

template <std::size_t Words>
bool Worker<Words>::has_future() {
  const bool has_timers = std::any_of(model.handlers.begin(), model.handlers.end(),
                                      [](const HandlerInfo& handler) { return handler.find_timer != nullptr; });
  const Key horizon = start_of(INFINITY);
  if (!has_timers && cancelled.empty()) return pending.first_key() < horizon;
  std::ptrdiff_t live = 0;
  filter_pending([&](const Item& event) {
    const auto find_timer = handler_of(event).find_timer;
    const Timer* timer = find_timer != nullptr ? find_timer(*this, &event) : nullptr;
    if (find_timer != nullptr ? timer != nullptr && timer->deadline < horizon : event.key() < horizon) ++live;
    return true;
  });
  return live > std::count_if(cancelled.begin(), cancelled.end(), [&](const Item& e) { return e.key() < horizon; });
}

template <std::size_t Words>
void Worker<Words>::hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs) {
  std::multiset<Item> victims(cancelled.begin(), cancelled.end());
  cancelled.clear();
  Tape<Item> events;
  pending.move_to(events);
  for (const Item& event : events) {
    if (const auto twin = victims.empty() ? victims.end() : victims.find(event); twin != victims.end()) {
      release(victims.extract(twin).value());
      release(event);
    } else {
      static_cast<Worker&>(*heirs[owner_of(event)]).pending.push(event);
    }
  }
  for (const auto& heir : heirs) heir->stale_hints += stale_hints / heirs.size();
  WorkerBase& first = *heirs.front();
  first.counters.merge(counters);
  first.statistics->merge(*statistics);
  first.limit = earlier(first.limit, limit);
}

#define EBB_INSTANTIATE(words) template class Worker<words>;
EBB_FOR_EACH_WIDTH(EBB_INSTANTIATE)

}  // namespace ebb::detail
