// A worker of Window Racer, alone with its pack or beside Time Warp workers.
//
// The pack goes round together: race, barrier, undo what lies beyond the window's end and post, barrier, commit. To the
// other workers it is one participant that rolls back as a whole: mail from them that lies in its past closes the next
// window there, before it has begun. So logs are kept until GVT has passed them, and each racer's report covers the
// whole pack.
//
// In a *calm* turn each racer keeps to its own entities, and runs what is certain without a log. That is how faults,
// `stop` and large waves run, and why a window that is closed at its very start cannot recur for ever.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "parallel/participant.hpp"
#include "racer/race.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Racer final : public Participant<Words> {
  using Base = Participant<Words>;
  using Base::known_, Base::pending_, Base::worker_;
  using typename Base::Item, typename Base::Place;
  using Tally = typename Pack<Words>::Tally;
  using Progress = typename Race<Words>::Progress;

 public:
  Racer(Worker<Words>& worker, Exchange<Words>& exchange, Pack<Words>& pack)
      : Base(worker, exchange), pack_(pack), log_(worker), race_(worker, log_, pack, exchange.world.lookahead) {
    pack.logs.push_back(&log_);
  }

  void begin(const Place& limit, const Counters& totals) override {
    Base::begin(limit, totals);
    tally_ = {.safe = 0};
    phase_ = Phase::opening;
  }

  Step step(std::size_t events_max) override {
    const Place safe = known_.safe;
    left_ = events_max;
    for (bool goes_on = true; goes_on && left_ > 0;) {
      if (phase_ == Phase::finished) return Step::done;
      goes_on = take_phase();
    }
    // Its counters would not do here: the first racer may be committing for all.
    if (left_ != events_max) return left_ == 0 ? Step::full : Step::worked;
    return known_.safe != safe ? Step::listened : Step::waiting;
  }

  Place first_held() override { return earlier(first_waiting(), race_.first_borrowed()); }

 private:
  // A longer log would not stay in the cache.
  static constexpr std::size_t window_max = 2048;

  enum class Phase : std::uint8_t { opening, racing, calm, closing, undoing, settling, committing, finished };

  /// Returns false if the step should end.
  bool take_phase() {
    switch (phase_) {
      case Phase::opening: return open();
      case Phase::racing: return race();
      case Phase::calm: return run_calmly();
      case Phase::closing: return await(Phase::undoing);
      case Phase::undoing: return undo();
      case Phase::settling: return await(Phase::settling) && settle();
      default: return pack_.barriers.result(barrier_) && end_turn();
    }
  }

  bool race() {
    const Progress progress = race_.advance(known_.safe, left_);
    if (progress == Progress::over) arrive(Phase::closing, {.first = race_.end()});
    return progress != Progress::blocked;
  }

  void arrive(Phase next, const Tally& tally) {
    phase_ = next;
    worker_.check_memory();
    pack_.barriers.report(worker_.id, ++barrier_, tally);
  }

  bool await(Phase next) {
    const std::optional<Tally> result = pack_.barriers.result(barrier_);
    if (!result) return false;
    tally_ = *result;
    phase_ = next;
    return true;
  }

  /// The first of its own events and anti-messages.
  Place first_waiting() {
    return earlier(pending_.first_place(), worker_.cancelled.empty() ? never : worker_.cancelled.front().place());
  }

  bool open() {
    const bool has_result = known_.safe != never && this->learn();
    this->receive();
    this->unreported_ =
        earlier(this->unreported_, first_waiting());  // An anti-message's victim may not be pending yet.
    if (has_result && known_.safe != never) this->report();
    const std::size_t events = std::min(2 * kept_ + 4, window_max);
    race_.open(this->limit(), log_.size() < 8 * events + 256 ? events : 0);
    const bool is_certain = tally_.first < tally_.safe && tally_.ran_before <= tally_.first;
    if (is_certain || tally_.wants_calm) {
      if (!is_certain) tally_.safe = 0;
      worker_.sweep_if_due();
      phase_ = Phase::calm;
      return true;
    }
    if (const Place first = first_waiting(); first < earlier(tally_.ran_before, this->limit())) {
      ++worker_.counters.stragglers;
      ++worker_.counters[Rare::pack_rolled_back];
      race_.close(first);
    }
    phase_ = Phase::racing;
    return true;
  }

  bool run_calmly() {
    std::size_t events = left_;
    const Place fence = worker_.annihilate(earlier(tally_.safe, this->limit()), tally_.safe, events);
    if (pending_.first_place() >= fence) {
      arrive(Phase::closing, {.first = this->limit()});
    } else {
      left_ -= worker_.run_safe(fence, events) ? events : 1;
    }
    return true;
  }

  bool undo() {
    const Progress progress = race_.retreat(tally_.first);
    if (progress == Progress::going) --left_;
    if (progress != Progress::over) return progress != Progress::blocked;
    if (const auto kept = race_.survivors()) kept_ = (3 * kept_ + *kept) / 4;
    const Place posted = this->post();
    arrive(Phase::settling,
           {earlier(posted, first_waiting()), known_.safe, this->limit(), race_.ran_before(), worker_.is_sweep_due()});
    return true;
  }

  [[nodiscard]] Place commit_bound() const { return earlier(earlier(tally_.safe, tally_.first), tally_.limit); }

  bool settle() {
    this->unreported_ = earlier(this->unreported_, tally_.first);
    if (!pack_.commits_together) return end_turn();
    if (worker_.id == 0) pack_.commit_all(commit_bound());
    phase_ = Phase::committing;
    pack_.barriers.report(worker_.id, ++barrier_, {});
    return true;
  }

  bool end_turn() {
    const bool is_over = tally_.safe == never;
    log_.commit(commit_bound());
    race_.forget_before(commit_bound());

    if (worker_.has_output || is_over) this->give_output(is_over ? never : commit_bound());
    phase_ = is_over ? Phase::finished : Phase::opening;
    return is_over;
  }

  void receive_anti(const Item& anti) override { log_.note_anti(anti); }

  Pack<Words>& pack_;
  UndoLog<Words> log_;
  Race<Words> race_;
  /// About how many of its events have survived each window. Running many more would be wasted.
  std::size_t kept_ = 64;

  Phase phase_ = Phase::finished;
  /// The last at which it arrived, and the result of the last that it passed.
  std::uint64_t barrier_ = 0;
  Tally tally_;
  /// Of this step's events.
  std::size_t left_ = 0;
};

}  // namespace ebb::detail
