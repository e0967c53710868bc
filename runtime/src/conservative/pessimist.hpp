// A worker that runs only what is certain, and so keeps no log.
//
// Its GVT reports have a horizon. Without promises that is as far as its lookahead and the lag allow, and each round is
// one *window*: it runs all before the horizon, reports, and waits. With them the horizon is only the lag's, and it
// runs whatever the others' null messages have cleared. The rounds then go on beside that, to jump over empty time, to
// move the horizon and to find the end.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "conservative/lag.hpp"
#include "conservative/promises.hpp"
#include "parallel/participant.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Pessimist final : public Participant<Words> {
  using Base = Participant<Words>;
  using Base::exchange_, Base::known_, Base::pending_, Base::worker_;
  using typename Base::Item, typename Base::Place;

 public:
  Pessimist(Worker<Words>& worker, Exchange<Words>& exchange, Promises* promises)
      : Base(worker, exchange), promises_(promises) {}

  void begin(const Place& limit, const Counters& totals) override {
    const Lookahead& lookahead = exchange_.world.lookahead;
    to_peers_ = lookahead.from_worker(worker_.id);
    own_lookahead_ = std::ranges::min(to_peers_);
    any_lookahead_ = lookahead.least();
    all_workers_ = std::uint64_t{exchange_.world.worker_count} * exchange_.world.ranks();
    cleared_ = ran_before_ = 0;
    bytes_ahead_ = 0;

    Base::begin(limit, totals);
  }

  Step step(std::size_t events_max) override {
    const Place cleared = cleared_;
    const Place gvt = known_.safe;
    const bool has_result = learn(events_max);
    const bool listens = has_result || !this->delays.inbox;
    if (listens && promises_ != nullptr)
      cleared_ = std::max(cleared_, earlier(ceiling_, Place(start_of(promises_->least_to(worker_.id)))));
    const bool received = listens && this->receive();
    if (has_result && known_.safe == never) return wind_up();

    const Step step = execute(events_max);
    const bool reports = owes_report_ && (promises_ != nullptr || step != Step::full);
    reports ? this->post() : this->post(this->delays);
    if (promises_ != nullptr) promise();
    if (reports) this->report();
    owes_report_ &= !reports;
    if (step == Step::waiting && !received && cleared_ == cleared && known_.safe == gvt) return Step::waiting;
    if (worker_.has_output) this->give_output(earlier(frontier(), this->limit()));
    worker_.check_memory();
    return std::max(step, Step::listened);
  }

  [[nodiscard]] Place arrived_before() const override { return cleared_; }

 private:
  static constexpr std::size_t bytes_ahead_max = std::size_t{4} << 20;

  bool learn(std::size_t events_max) {
    constexpr std::uint64_t steps_per_lag = 128;

    if (!Base::learn()) return false;
    owes_report_ = known_.safe != never;
    if (!owes_report_) return true;
    lag_.observe(time_of(known_.safe), known_.committed, steps_per_lag * events_max * all_workers_);
    const Place horizon = std::max(known_.safe, Place(make_key(known_.horizon, 0)));
    cleared_ = std::max(cleared_, promises_ != nullptr ? known_.safe : horizon);
    ceiling_ = std::max(ceiling_, earlier(horizon, known_.limit));
    if (known_.safe >= ran_before_) bytes_ahead_ = 0;
    return true;
  }

  /// It will run nothing more before this.
  Place frontier() { return earlier(pending_.first_place(), cleared_); }

  Step execute(std::size_t events_max) {
    const Place first = pending_.first_place();
    require_invariant(first >= ran_before_, "an event has arrived sooner than the lookahead allows");
    const Place end = earlier(cleared_, this->limit());
    if (first >= end) return Step::waiting;
    if (bytes_ahead_ >= std::min(worker_.budget, bytes_ahead_max)) {
      ++worker_.counters[Rare::budget_full];
      return Step::waiting;
    }
    const bool is_full = worker_.run_safe(end, events_max);
    bytes_ahead_ += worker_.output.size();
    for (const Tape<Item>& outbox : worker_.outboxes) bytes_ahead_ += outbox.size() * sizeof(Item);

    ran_before_ = make_key(worker_.counters.last_time_bits, 0);
    return is_full ? Step::full : Step::worked;
  }

  void promise() {
    const double now = time_of(frontier());
    for (unsigned peer = 0; peer < to_peers_.size(); ++peer) {
      if (peer != worker_.id && worker_.outboxes[peer].empty() &&
          promises_->make(worker_.id, peer, now + to_peers_[peer]))
        ++worker_.counters.null_messages;
    }
  }

  /// The start of the earliest instant in which an event at `place` can be another worker's concern.
  [[nodiscard]] Key reach(const Place& place, double lookahead) const {
    if (place == never) return never;
    const double time = time_of(place);
    const Key far = start_of(promises_ != nullptr ? lag_.after(time) : std::min(time + lookahead, lag_.after(time)));
    return exchange_.world.lookahead.can_stop() ? earlier(far, end_of_instant(start_of(time))) : far;
  }

  [[nodiscard]] std::uint64_t horizon(const Place& first) const override {
    return time_bits_of(earlier(reach(first, own_lookahead_), reach(this->unreported_, any_lookahead_)));
  }

  [[nodiscard]] Place committed_before() const override { return ceiling_; }

  void receive_anti(const Item& /*anti*/) override { invariant_broken("an anti-message came without speculation"); }

  // Others may have run past a fault or a pause. Their output waits in the merger, and so must a halt.
  Step wind_up() {
    if (known_.limit >= ceiling_) ceiling_ = 0;
    this->give_output(just_after(known_.limit));
    return Step::done;
  }

  Promises* const promises_;
  /// Lookahead: to each worker, the least of those, and the least of any worker's.
  std::vector<double> to_peers_;
  double own_lookahead_ = 0;
  double any_lookahead_ = 0;
  std::uint64_t all_workers_ = 0;
  Lag lag_;
  /// Every event before this has arrived.
  Place cleared_ = 0;
  /// No worker has run anything from here on. All agree on it, round by round.
  Place ceiling_ = 0;

  Place ran_before_ = 0;
  /// Output and mail since GVT last caught up with it. They wait for the slowest worker, so they count against a
  /// budget.
  std::size_t bytes_ahead_ = 0;

  bool owes_report_ = false;
};

}  // namespace ebb::detail
