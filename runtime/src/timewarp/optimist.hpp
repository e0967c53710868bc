// One worker's side of Time Warp, as a step function.
//
// A worker may undo an entry of its own accord only if its first pending event is no later than that entry. Its last
// report then already allows for the anti-messages.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <optional>
#include <span>
#include <vector>

#include "engine/protocol.hpp"
#include "results/output_merger.hpp"
#include "timewarp/gvt.hpp"
#include "timewarp/mailbox.hpp"
#include "timewarp/undo_log.hpp"
#include "timewarp/window.hpp"

namespace ebb::detail {

/// What the workers of one Time Warp run share.
template <std::size_t Words>
struct Exchange {
  // With no tie order, an entity's events in one wave run in any order, and their output must keep it.
  explicit Exchange(const Crew& crew, unsigned workers)
      : mailboxes(workers),
        gvt(workers),
        merger(workers, crew.output,
               crew.world.ties == Ties::none ? crew.world.model.layout.wave_mask() : ~std::uint64_t{0}) {}

  std::vector<Mailbox<Words>> mailboxes;
  Gvt<typename Event<Words>::Place> gvt;
  OutputMerger merger;
};

template <std::size_t Words>
class alignas(64) Optimist {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;

  Optimist(Worker<Words>& worker, Exchange<Words>& exchange, const std::atomic<bool>& halt)
      : worker_(worker), pending_(worker.pending), exchange_(exchange), halt_(halt), log_(worker) {}

  void begin(Place limit, const Counters& totals) {
    known_ = {0, limit, totals.committed, totals.rolled_back};
    interrupted_ = false;
    worker_.fit_budget();
    give_output(0);
    report();
  }

  Step step(std::size_t events_max) {
    const std::optional<GvtReport<Place>> result = delays.gvt ? std::nullopt : exchange_.gvt.result(round_);
    // After reading the result, which vouches for the mailbox.
    const bool received = (result || !delays.inbox) && receive();
    const bool advanced = result && result->safe != known_.safe;
    if (result) {
      known_ = {result->safe, earlier(result->limit, known_.limit), result->committed, result->rolled_back};
      if (known_.safe == never) return wind_up();
      commit();
    }
    const Step step = execute(events_max);
    result ? post() : post(delays);  // A report vouches for all that was sent before it.
    if (result) report();
    if (step != Step::waiting || received) worker_.check_memory();
    return step == Step::waiting && (received || advanced) ? Step::listened : step;
  }

  /// Passes on what the worker has sent.
  void post(const Delays& late = {}) {
    for (std::size_t peer = 0; peer < worker_.outboxes.size(); ++peer) {
      Tape<Item>& outbox = worker_.outboxes[peer];
      Item* first = outbox.begin();
      if ((late.outboxes >> peer % 64 & 1) != 0) {
        first = std::partition(first, outbox.end(), [&](const Item& event) {
          return !late.anti_messages_pass || (event.words[0] & anti_message_bit) == 0;
        });
      }
      if (first == outbox.end()) continue;
      const std::span<const Item> events(first, outbox.end());
      for (const Item& event : events) first_posted_ = earlier(first_posted_, place_in_transit(event));
      exchange_.mailboxes[peer].post(events);
      first == outbox.begin() ? outbox.clear() : outbox.truncate(outbox.size() - events.size());
    }
  }

  bool receive() {
    return exchange_.mailboxes[worker_.id].take([&](Item event) {
      if ((event.words[0] & anti_message_bit) != 0) [[unlikely]] {
        event.words[0] &= ~anti_message_bit;
        log_.receive_anti(event);
      } else if (worker_.is_publication(event)) [[unlikely]] {
        Publication<Words>(worker_, event).enqueue();
      } else {
        pending_.push(event);
      }
    });
  }

  [[nodiscard]] const GvtReport<Place>& known() const { return known_; }
  [[nodiscard]] bool interrupted() const { return interrupted_; }
  [[nodiscard]] Place limit() const { return earlier(known_.limit, static_cast<Place>(worker_.bound())); }

  Delays delays;

 private:
  void report() {
    // Nobody has committed past the bound that this worker knows, so the run can end there.
    if (halt_.load(std::memory_order_relaxed) && known_.safe < limit()) {
      known_.limit = known_.safe;
      interrupted_ = true;
    }
    const Place first = earlier(pending_.first_place(), std::exchange(first_posted_, never));
    const Place safe = first < limit() ? worker_.next_wave(first) : never;
    exchange_.gvt.report(worker_.id, ++round_,
                         {safe, limit(), worker_.counters.committed, worker_.counters.rolled_back});
  }

  void commit() {
    const Place bound = earlier(earlier(known_.safe, limit()), pending_.first_place());
    log_.commit(bound);
    window_.adapt(worker_.counters);
    if (worker_.has_output) give_output(earlier(bound, log_.first_waiting_output()));
  }

  // Earlier events may share the place of one that faulted. No other worker has that place, or may pass it.
  void give_output(Place bound) {
    exchange_.merger.give(worker_.id, worker_.output, worker_.failure ? just_after(worker_.failure->place) : bound);
  }

  Step wind_up() {
    log_.undo_from(limit());
    log_.commit(never);
    give_output(never);
    return Step::done;
  }

  Step execute(std::size_t events_max) {
    worker_.sweep_if_due();
    const std::size_t before = activity();
    std::size_t left = std::min(events_max, std::max<std::size_t>(window_.events() / 4, 16));
    bool ran_safely = false;
    // Each pass runs up to the next anti-message or straggler.
    while (left > 0) {
      const std::size_t start = activity();
      std::size_t count = log_.empty() ? events_max : left;
      const Place fence = worker_.annihilate(limit(), known_.safe, count);
      const Place first = pending_.first_place();
      if (first >= fence) break;
      if (first < known_.safe && (log_.empty() || deferred_ <= first)) {
        if (ran_safely) break;
        if (run_safe(first, fence, count)) return count == events_max ? Step::full : Step::worked;
        ran_safely = true;  // Stopping here could settle into a GVT round for each event.
        continue;
      }
      if (!speculate(first, fence, std::min(count, left))) break;
      left -= std::min(left, std::max<std::size_t>(activity() - start, 1));
    }
    if (left == 0) return activity() - before >= events_max ? Step::full : Step::worked;
    return ran_safely || activity() != before ? Step::worked : Step::waiting;
  }

  /// Grows whenever an event is run speculatively or undone.
  [[nodiscard]] std::size_t activity() const { return log_.ever_logged() + worker_.counters.rolled_back; }

  // Statistics and output of one entity must commit in order, so an unlogged event needs an empty log.
  bool run_safe(Place first, Place fence, std::size_t count) {
    log_.undo_from(first);
    log_.commit(never);
    const bool full = worker_.run_safe(earlier(fence, known_.safe), count);
    if (deferred_ < pending_.first_place()) deferred_ = never;
    return full;
  }

  /// Returns whether it is worth trying again at once.
  bool speculate(Place first, Place fence, std::size_t count) {
    if (deferred_ < known_.safe && deferred_ < first) deferred_ = never;  // That event has been cancelled.
    fence = earlier(fence, deferred_);
    log_.commit(0);  // Passes over undone entries.
    Keeper& keeper = *worker_.keeper;
    if (keeper.wants_empty_log() && log_.empty()) {
      keeper.change_ways();
      ++worker_.counters[Rare::way_changed];
    }
    const std::size_t window = keeper.wants_empty_log() ? 0 : window_.events();
    const bool is_over_budget = !log_.empty() && worker_.undo_bytes() >= worker_.budget;
    if (is_over_budget) ++worker_.counters[Rare::budget_full];
    if (log_.size() >= window || is_over_budget) {
      // Only an event that keeps the head from committing may still run. If those never end, the head gives way.
      if (first > log_.head().place()) return false;
      if (log_.size() >= 2 * window || worker_.undo_bytes() >= 2 * worker_.budget) {
        log_.undo_head();
        commit();
        return true;
      }
      fence = earlier(fence, just_after(log_.head().place()));
    }
    worker_.history.sent_max = 2 * window;
    pending_.set_fence(fence, known_.safe);
    const BatchEnd end = run_speculative(count);
    if (end == BatchEnd::straggler) log_.admit_straggler(Item(*pending_.front()));
    return end != BatchEnd::fenced || pending_.first_place() != first;
  }

  BatchEnd run_speculative(std::size_t count) {
    BatchEnd end = BatchEnd::fenced;
    std::optional<Rare> deferral;
    try {
      end = worker_.run_speculative(count);
    } catch (const RaisedFault&) {
      deferral = Rare::deferred_fault;
    } catch (const Deferred& deferred) {
      deferral = deferred.why;
    }
    if (worker_.journal.is_broken()) throw std::bad_alloc();
    if (deferral) {
      deferred_ = pending_.last_popped().place();
      ++worker_.counters.deferred;
      ++worker_.counters[*deferral];
      log_.abandon_last();
    }
    return end;
  }

  Worker<Words>& worker_;
  PendingSet<Words>& pending_;
  Exchange<Words>& exchange_;
  const std::atomic<bool>& halt_;
  UndoLog<Words> log_;
  Window window_;

  std::uint64_t round_ = 0;  // The last in which this worker reported.
  GvtReport<Place> known_;   // The result of the last round that it saw end.
  Place first_posted_ = never;
  /// An event that faulted, stopped or ran too long. Speculation ends here until the event is certain.
  Place deferred_ = never;
  bool interrupted_ = false;
};

}  // namespace ebb::detail
