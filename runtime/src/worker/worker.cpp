#include "ebb/detail/worker/worker.hpp"

#include <algorithm>
#include <bitset>
#include <functional>

#include <fmt/core.h>

#include "engine/standstill.hpp"
#include "engine/world.hpp"
#include "saving/keeper.hpp"
#include "ties/stamper.hpp"
#include "worker/publication.hpp"
#include "worker/sending.hpp"
#include "worker/singly.hpp"

namespace ebb::detail {
namespace {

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
    : WorkerBase(world, number), pending(Item::is_stamped ? stamper->wave_mask() : model.layout.wave_mask()) {}

template <std::size_t Words>
Worker<Words>::~Worker() {
  if (!model.has_boxes || is_torn) return;
  for (const Item& event : cancelled) release(event);
  for (const Item& event : early_publications_) release(event);
  for (const Tape<Item>& outbox : outboxes) {
    for (const Item& event : outbox) release(event);
  }
  pending.for_each([&](const Item& event) { release(event); });
}

template <std::size_t Words>
bool Worker<Words>::run_safe(const Position& fence, std::size_t count) {
  sweep_if_due();
  const auto end = static_cast<Place>(earlier(fence, bound()));
  pending.set_fence(end);
  // Anti-messages find their victims by the full order.
  if (world_.ties == Ties::none && cancelled.empty()) pending.leave_unsorted_before(end);
  bool is_full = false;
  try {
    const bool is_plain = world_.harness.tracing == Tracing::off && !keeper->keeps_trails();
    is_full = is_plain ? loop_safely(count) : run_safe_singly(count);
  } catch (const RaisedFault& fault) {
    fail({pending.last_popped().place(), fault_text(last_key(), fault, activity())});
    release(pending.last_popped());
  } catch (const MemoryExhausted& error) {
    const std::string place = place_of(last_key(), activity());
    release(pending.last_popped());
    throw error.with(place);
  } catch (const ResourceError&) {
    release(pending.last_popped());
    throw;
  }
  check_memory();
  return is_full;
}

template <std::size_t Words>
std::string Worker<Words>::activity() const {
  const Item& event = pending.last_popped();
  return "handling " + shortened(handler_of(event).describe(&event));
}

template <std::size_t Words>
void Worker<Words>::check_step(Key key, bool speculative, Site site) {
  const std::uint64_t step = model.layout.step(tie_of(key));
  if (step == KeyLayout::steps_max) {
    raise_fault(site, "time has stood still for {} steps: is this a cycle of zero delays?", KeyLayout::steps_max);
  }
  if (!std::has_single_bit(step + 1) || rehearsal != nullptr) return;
  if (speculative) throw Deferred{Rare::deferred_pause};
  if (pauser) return;
  const std::string message =
      fmt::format("time has stood still for {} steps and over {} events: is this a cycle of zero delays?", step + 1,
                  Standstill::events_max);
  const Place place = pending.last_popped().place();
  pauser = {place, fault_text(key, {site, message}, activity())};
  pause = next_wave(place);
  pending.lower_fence(static_cast<Place>(pause));
}

template <std::size_t Words>
void Worker<Words>::stop_after(Key key, bool speculative) {
  if (rehearsal != nullptr) {
    rehearsal->has_stopped = true;
    return;
  }
  if (speculative) throw Deferred{Rare::deferred_stop};
  limit = earlier(limit, end_of_instant(key));
  pending.lower_fence(static_cast<Place>(limit));
}

template <std::size_t Words>
auto Worker<Words>::next_wave(const Place& place) const -> Place {
  if constexpr (Item::is_stamped) {
    return {time_bits_of(place), stamper->next_wave({tie_of(place.key), place.rest}), 0};
  } else {
    return model.layout.next_wave(place);
  }
}

template <std::size_t Words>
Position Worker<Words>::newest_place(std::uint32_t entity) const {
  const auto* entry = history.newest_of(entity, model.layout);
  return entry != nullptr ? entry->event.place() : Place{};
}

template <std::size_t Words>
void Worker<Words>::check_memory() {
  std::size_t held = pending.bytes();
  for (const Tape<Item>& outbox : outboxes) held += outbox.size() * sizeof(Item);
  if constexpr (Item::is_stamped) {
    held += stamper->bytes();
    if (stamper->needs_collecting()) world_.halt.store(true, std::memory_order_relaxed);
  }
  note_growth(held, pending.bytes_to_sort());
}

template <std::size_t Words>
void Worker<Words>::for_each_pending(const std::function<void(Key)>& visit) const {
  pending.for_each([&](const Item& event) { visit(event.key()); });
}

template <std::size_t Words>
void Worker<Words>::count_events(std::span<Population> by_handler) const {
  const auto count = [&](const Item& event) {
    if (is_publication(event)) return;
    Population& population = by_handler[model.layout.handler(event.tie())];
    ++population.count;
    population.bytes += sizeof event + (event.boxed() ? sizeof(Box) + event.box()->size : 0);
  };
  pending.for_each(count);
  for (const Tape<Item>& outbox : outboxes) std::for_each(outbox.begin(), outbox.end(), count);
}

template <std::size_t Words>
auto Worker<Words>::annihilate(const Place& end, const Place& safe, std::size_t& count) -> Place {
  while (!cancelled.empty() && cancelled.front().place() < end) {
    const Item anti = cancelled.front();
    if (pending.first_place() < anti.place()) return anti.place();
    pending.set_fence(just_after(anti.place()));
    const Item* front = pending.front();
    if (front == nullptr || anti < *front) {
      require_invariant(anti.place() >= safe, "an anti-message has no victim");
      ++counters[Rare::anti_message_overtook];
      return anti.place();
    }
    if (*front < anti) {
      count = 1;
      return just_after(anti.place());
    }
    release(*front);
    pending.pop();
    if (front = pending.front(); front != nullptr && !(anti < *front)) ++counters[Rare::anti_message_met_twins];
    std::pop_heap(cancelled.begin(), cancelled.end(), std::greater{});
    cancelled.pop_back();
    release(anti);
  }
  return end;
}

template <std::size_t Words>
Timer* Worker<Words>::hinted_timer(const Item& event) {
  Timer* timer = handler_of(event).find_timer(*this, &event);
  return timer != nullptr && timer->hint == event.deadline() ? timer : nullptr;
}

template <std::size_t Words>
bool Worker<Words>::is_due(const Item& event) {
  if (!handler_of(event).is_timer()) return true;
  const Timer* timer = hinted_timer(event);
  return timer != nullptr && timer->deadline == timer->hint;
}

template <std::size_t Words>
void Worker<Words>::sweep_if_due() {
  if (!is_sweep_due()) return;
  const std::size_t kept = pending.filter([&](const Item& event) {
    const bool is_current = !handler_of(event).is_timer() || hinted_timer(event) != nullptr;
    if (!is_current) release(event);
    return is_current;
  });
  stale_hints = 0;
  sweep_threshold_ = std::max(sweep_threshold_min, kept);
}

template <std::size_t Words>
Position Worker<Words>::next_place() {
  // This spares a large wave the sorting.
  if (cancelled.empty() && std::ranges::none_of(model.handlers, &HandlerInfo::is_timer)) return pending.first_place();
  while (true) {
    std::size_t count = 1;
    pending.set_fence(annihilate(never, never, count));
    const Item* front = pending.front();
    if (front == nullptr) return never;
    if (is_due(*front)) return front->place();
    loop_safely(1);  // It only drops the hint, or moves it to the deadline.
  }
}

template <std::size_t Words>
void Worker<Words>::hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs, bool speculates) {
  has_peers = world_.owner_count() > 1;
  outboxes.resize(std::max<std::size_t>(outboxes.size(), world_.owner_count()));
  Victims<Item> victims(cancelled);
  pending.filter([&](const Item& event) {
    if (victims.claim(event)) {
      release(event);
      return false;
    }
    const unsigned owner = owner_of(event);
    if (owner == id) return true;
    Item moved = event;
    if (event.boxed() && event.box()->owners > 1) {  // With other copies of its publication.
      moved.set_box(boxes.copy(*event.box()));
      release(event);
    }
    static_cast<Worker&>(*heirs[owner]).pending.push(moved);
    return false;
  });
  pending.keep_arrival_order(world_.ties == Ties::none && !speculates);
  for (const Item& anti : cancelled) release(anti);
  cancelled.clear();
  if (id >= heirs.size()) heirs[id % heirs.size()]->stale_hints += std::exchange(stale_hints, 0);
}

#define EBB_INSTANTIATE(words) template class Worker<words>;
EBB_FOR_EACH_WIDTH(EBB_INSTANTIATE)
#undef EBB_INSTANTIATE

}  // namespace ebb::detail
