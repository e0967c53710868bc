// One worker's side of Time Warp, as a step function.
//
// A worker may undo an entry of its own accord only if its first pending event is no later than that entry. Its last
// report then already allows for the anti-messages.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "parallel/participant.hpp"
#include "timewarp/undo_log.hpp"
#include "timewarp/window.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Optimist final : public Participant<Words> {
  using Base = Participant<Words>;
  using Base::give_output, Base::known_, Base::limit, Base::pending_, Base::worker_;
  using typename Base::Item, typename Base::Place;

 public:
  Optimist(Worker<Words>& worker, Exchange<Words>& exchange) : Base(worker, exchange), log_(worker) {}

  Step step(std::size_t events_max) override {
    const Place safe = known_.safe;
    const bool has_result = this->learn();
    const bool received = (has_result || !this->delays.inbox) && this->receive();
    if (has_result) {
      if (known_.safe == never) return wind_up();
      commit();
    }
    const Step step = execute(events_max);
    has_result ? this->post() : this->post(this->delays);
    if (has_result) this->report();
    if (step != Step::waiting || received) worker_.check_memory();
    return step == Step::waiting && (received || known_.safe != safe) ? Step::listened : step;
  }

 private:
  void receive_anti(const Item& anti) override { log_.receive_anti(anti); }

  void commit() {
    const Place bound = earlier(earlier(known_.safe, limit()), pending_.first_place());
    log_.commit(bound);
    window_.adapt(worker_.counters);
    if (worker_.has_output) give_output(earlier(bound, log_.first_waiting_output()));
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
    const std::optional<BatchEnd> end = log_.try_speculate(count);
    if (!end) deferred_ = pending_.last_popped().place();
    if (end == BatchEnd::straggler) log_.admit_straggler(Item(*pending_.front()));
    return end.value_or(BatchEnd::fenced) != BatchEnd::fenced || pending_.first_place() != first;
  }

  UndoLog<Words> log_;
  Window window_;
  /// An event that faulted, stopped or ran too long. Speculation ends here until the event is certain.
  Place deferred_ = never;
};

}  // namespace ebb::detail
