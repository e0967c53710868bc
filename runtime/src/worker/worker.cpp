#include "ebb/detail/worker/worker.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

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

/// Matches cancelled events with their twins, which come in no order.
template <class Item>
class Victims {
 public:
  explicit Victims(std::span<Item> cancelled) : sorted_(cancelled), claimed_(sorted_.size()) {
    std::sort(sorted_.begin(), sorted_.end());
    for (const Item& event : sorted_) hashes_.set(hash(event));
  }

  /// Whether a cancelled event was still waiting for this twin.
  bool claim(const Item& event) {
    if (!hashes_[hash(event)]) return false;
    const auto first =
        static_cast<std::size_t>(std::lower_bound(sorted_.begin(), sorted_.end(), event) - sorted_.begin());
    if (first == sorted_.size()) return false;
    const std::size_t next = first + claimed_[first];
    if (next == sorted_.size() || event < sorted_[next]) return false;
    ++claimed_[first];
    return true;
  }

 private:
  static std::size_t hash(const Item& event) { return (event.words[0] ^ event.tie()) * RandomStream::increment >> 47; }

  std::span<Item> sorted_;
  /// At the first of each run of equal events, how many of the run have met their twins.
  std::vector<std::uint32_t> claimed_;
  /// Spares most events the search.
  std::bitset<1U << 17> hashes_;
};

}  // namespace

template <std::size_t Words>
Worker<Words>::Worker(World& world, unsigned number)
    : WorkerBase(world, number), pending(model.layout), sweep_threshold_(sweep_threshold_min) {}

template <std::size_t Words>
Worker<Words>::~Worker() {
  if (!model.has_boxes) return;
  for (const Item& event : cancelled) release(event);
  for (const Tape<Item>& outbox : outboxes) {
    for (const Item& event : outbox) release(event);
  }
  pending.for_each([&](const Item& event) { release(event); });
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
void Worker<Words>::send(const Item& event, const EntityArray& type, std::uint32_t index, bool speculative) {
  send_inline(event, type, index, speculative, event.boxed());
}

template <std::size_t Words>
void Worker<Words>::hint(Timer& timer, const Item& event) {
  hint_inline(timer, event);
}

template <std::size_t Words>
void Worker<Words>::adopt(const std::uint64_t* words) {
  Item event{};
  std::copy_n(words, Item::word_count, event.words.begin());
  pending.push(event);
}

template <std::size_t Words>
void Worker<Words>::sweep_if_due() {
  if (stale_hints < sweep_threshold_) return;
  const std::size_t kept = pending.filter([&](const Item& event) {
    const auto find_timer = handler_of(event).find_timer;
    if (find_timer == nullptr) return true;
    const Timer* timer = find_timer(*this, &event);
    const bool is_current = timer != nullptr && timer->hint == event.key();
    if (!is_current) release(event);
    return is_current;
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
  pending.for_each([&](const Item& event) {
    const auto find_timer = handler_of(event).find_timer;
    const Timer* timer = find_timer != nullptr ? find_timer(*this, &event) : nullptr;
    if (find_timer != nullptr ? timer != nullptr && timer->deadline < horizon : event.key() < horizon) ++live;
  });
  return live > std::count_if(cancelled.begin(), cancelled.end(), [&](const Item& e) { return e.key() < horizon; });
}

template <std::size_t Words>
void Worker<Words>::hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs) {
  has_peers = heirs.size() > 1;
  outboxes.resize(std::max(outboxes.size(), heirs.size()));
  Victims<Item> victims(cancelled);
  pending.filter([&](const Item& event) {
    if (victims.claim(event)) {
      release(event);
      return false;
    }
    const unsigned owner = owner_of(event);
    if (owner != id) static_cast<Worker&>(*heirs[owner]).pending.push(event);
    return owner == id;
  });
  for (const Item& anti : cancelled) release(anti);
  cancelled.clear();
  if (id >= heirs.size()) heirs[id % heirs.size()]->stale_hints += std::exchange(stale_hints, 0);
}

#define EBB_INSTANTIATE(words) template class Worker<words>;
EBB_FOR_EACH_WIDTH(EBB_INSTANTIATE)

}  // namespace ebb::detail
