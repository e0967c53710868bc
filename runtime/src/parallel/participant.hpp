// What a worker does under every protocol for several: pass events on, take part in GVT rounds, and hand over output.
// A subclass decides only which events may run, and how.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/protocol.hpp"
#include "parallel/gvt.hpp"
#include "parallel/mailbox.hpp"
#include "results/output_merger.hpp"
#include "worker/publication.hpp"

namespace ebb::detail {

/// What the workers of one run share.
template <std::size_t Words>
struct Exchange {
  // With no tie order, an entity's events in one wave run in any order, and their output must keep it.
  Exchange(const Crew& crew, unsigned workers)
      : world(crew.world),
        mailboxes(world.owner_count()),
        gvt(workers),
        merger(world, crew.output, world.ties == Ties::none ? world.model.layout.wave_mask() : ~std::uint64_t{0}) {}

  World& world;
  /// For each worker, and then for each rank if there are several.
  std::vector<Mailbox<Words>> mailboxes;
  Rounds<GvtReport<typename Event<Words>::Place>> gvt;
  /// With several ranks, the results of their rounds.
  Rounds<GvtReport<typename Event<Words>::Place>> verdicts{1};
  OutputMerger merger;
};

template <std::size_t Words>
class alignas(64) Participant {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;
  using Report = GvtReport<Place>;

  Participant(Worker<Words>& worker, Exchange<Words>& exchange)
      : worker_(worker),
        pending_(worker.pending),
        exchange_(exchange),
        results_(exchange.world.link != nullptr ? exchange.verdicts : exchange.gvt) {}
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;
  virtual ~Participant() = default;

  /// No worker is moving, and no event is speculative or in transit.
  virtual void begin(const Place& limit, const Counters& totals) {
    known_ = {0, limit, totals.committed, totals.rolled_back};
    halted_at_ = never;
    worker_.fit_budget();
    give_output(0);
    report();
  }

  virtual Step step(std::size_t events_max) = 0;

  /// Passes on what the worker has sent, and returns the earliest place in that.
  Place post(const Delays& late = {}) {
    Place earliest = never;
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
      for (const Item& event : events) earliest = earlier(earliest, place_in_transit(event));
      exchange_.mailboxes[peer].post(events);
      first == outbox.begin() ? outbox.clear() : outbox.truncate(outbox.size() - events.size());
    }
    unreported_ = earlier(unreported_, earliest);
    return earliest;
  }

  bool receive() {
    return exchange_.mailboxes[worker_.id].take([&](Item event) {
      if ((event.words[0] & anti_message_bit) != 0) [[unlikely]] {
        event.words[0] &= ~anti_message_bit;
        receive_anti(event);
      } else if (worker_.is_publication(event)) [[unlikely]] {
        Publication<Words>(worker_, event).enqueue();
      } else {
        pending_.push(event);
      }
    });
  }

  [[nodiscard]] Worker<Words>& worker() const { return worker_; }
  [[nodiscard]] const Report& known() const { return known_; }
  [[nodiscard]] Place limit() const { return earlier(known_.limit, static_cast<Place>(worker_.bound())); }
  /// Whether the run has ended where it was asked to halt, with every event before that committed and none after.
  [[nodiscard]] bool interrupted() const { return halted_at_ != never && halted_at_ == known_.limit; }

  /// For an audit: the first of the events that it holds, and the place before which it expects no more.
  virtual Place first_held() { return pending_.first_place(); }
  [[nodiscard]] virtual Place arrived_before() const { return known_.safe; }

  Delays delays;

 protected:
  /// Takes over the box.
  virtual void receive_anti(const Item& anti) = 0;
  /// For its report, given the first pending event.
  [[nodiscard]] virtual std::uint64_t horizon(const Place& /*first*/) const { return 0; }
  /// No worker has committed anything from here on.
  [[nodiscard]] virtual Place committed_before() const { return known_.safe; }

  /// Takes in the result of the last round, if that has ended. The mailbox must then be emptied before it is used.
  bool learn() {
    const std::optional<Report> result = delays.gvt ? std::nullopt : results_.result(round_);
    if (!result) return false;
    const Place limit = earlier(result->limit, known_.limit);
    known_ = *result;
    known_.limit = limit;
    return true;
  }

  /// All that was sent must have been posted.
  void report() {
    if (exchange_.world.halt.load(std::memory_order_relaxed) && committed_before() < limit())
      halted_at_ = known_.limit = committed_before();
    Report report{never, limit(), worker_.counters.committed, worker_.counters.rolled_back};
    const Place first = pending_.first_place();
    if (earlier(first, unreported_) < limit()) {
      report.safe = worker_.next_wave(earlier(first, unreported_));
      report.horizon = horizon(first);
    }
    unreported_ = never;
    exchange_.gvt.report(worker_.id, ++round_, report);
  }

  // Earlier events may share the place of one that faulted. No other worker has that place, or may pass it.
  void give_output(const Place& bound) {
    const Position end = worker_.failure ? just_after(worker_.failure->place) : bound;
    exchange_.merger.give(worker_.id, worker_.output, end);
  }

  Worker<Words>& worker_;
  PendingSet<Words>& pending_;
  Exchange<Words>& exchange_;
  /// The result of the last round that it saw end.
  Report known_;
  /// The earliest event that the next report must cover, beside those that are pending.
  Place unreported_ = never;

 private:
  const Rounds<Report>& results_;
  /// The last in which it reported.
  std::uint64_t round_ = 0;
  Place halted_at_ = never;
};

}  // namespace ebb::detail
