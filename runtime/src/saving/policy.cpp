#include "saving/policy.hpp"

#include <utility>

namespace ebb::detail {
namespace {

// What it costs to take an event through the library, and not the model's own loop.
constexpr double upkeep_seconds = 40e-9;
// The cost of journalling a byte is the difference of two noisy times, so it is kept within reason.
constexpr double journal_seconds_per_byte_min = 0.02e-9;
constexpr double journal_seconds_per_byte_max = 1e-9;
constexpr double gain_to_change_way = 1.1;
// Enough for the averages to mean something.
constexpr std::uint32_t reviews_per_watch = 8;
// An entity's own rollbacks are few, so its type's count for as many events as this.
constexpr double type_weight = 256;
constexpr unsigned pauses_max = 4;

}  // namespace

void Meter::review() {
  if (count_ == 0) return;
  const double mean = std::exchange(sum_, 0) / std::exchange(count_, 0);
  // Until the moving average has filled, a plain one is better.
  const double weight = std::max(1 / ++reviews_, smoothing);
  const double blended = value() + weight * (mean - value());
  static_cast<Average&>(*this) = {};
  add(blended);
}

TypePolicy::TypePolicy(StateSaving saving, Rollback rollback, bool can_coast, const Pace& pace)
    : saving_(saving),
      rollback_(rollback),
      can_coast_(can_coast),
      pace_(pace),
      way_(saving == StateSaving::checkpoint ? Way::checkpoint
           : rollback == Rollback::precise   ? Way::compiled
                                             : Way::reverse),
      wanted_(way_) {}

void TypePolicy::change_way() {
  if (way_ == wanted_) return;
  if (std::exchange(way_, wanted_) == Way::compiled) {
    typical.restore_seconds = {};  // It is long since that was measured.
    ++watches_;
  }
  events_ = approximate_events_ = rollbacks_ = reviews_in_way_ = 0;
}

Costs TypePolicy::costs(Way way, bool is_approximate, const Sizes<Average>& own, double rollback_chance) const {
  const double restore = is_approximate ? own.restore_seconds.value_or(typical.restore_seconds) : 0;
  if (way == Way::checkpoint) {
    const double bytes = own.checkpoint_bytes[is_approximate].value_or(typical.checkpoint_bytes[is_approximate]);
    return {bytes * save_seconds_per_byte.value(),
            bytes * load_seconds_per_byte.value_or(save_seconds_per_byte) + restore,
            replay_seconds.is_known() ? replay_seconds.value()
                                      : unlogged_event_seconds.value_or(journalled_event_seconds[is_approximate]),
            rollback_chance, is_approximate && !can_coast_ ? 1 : Costs::interval_cap};
  }
  const double more_bytes = std::max(typical.journal_bytes[false].value() - typical.journal_bytes[true].value(), 1.0);
  const double per_byte =
      std::clamp((journalled_event_seconds[false].value() - journalled_event_seconds[true].value()) / more_bytes,
                 journal_seconds_per_byte_min, journal_seconds_per_byte_max);
  const double save = per_byte * own.journal_bytes[is_approximate].value_or(typical.journal_bytes[is_approximate]);
  return {save + (is_approximate ? upkeep_seconds : 0), save + restore, 0, rollback_chance, 1};
}

bool TypePolicy::approximates(Way way, const Sizes<Average>& own, double rollback_chance) const {
  if (rollback_ != Rollback::automatic) return rollback_ == Rollback::approximate;
  return approximation_pays(costs(way, false, own, rollback_chance), costs(way, true, own, rollback_chance));
}

/// Of a typical event, with its share of saving and of rollbacks.
double TypePolicy::event_seconds(Way way) const {
  const double chance = rollback_chance_.value();
  const bool is_approximate = approximates(way, {}, chance);
  const Costs typical_costs = costs(way, is_approximate, {}, chance);
  if (way == Way::checkpoint) return unlogged_event_seconds.value() + typical_costs.overhead() + upkeep_seconds;
  return journalled_event_seconds[is_approximate].value_or(journalled_event_seconds[!is_approximate]) +
         chance * typical_costs.load;
}

std::uint64_t TypePolicy::pause_after(double seconds_lost, Way way) {
  const double events = pace_.patience * seconds_lost / std::max(event_seconds(way), upkeep_seconds);
  const unsigned doublings = pace_.is_seeded ? 0 : std::exchange(pauses_, std::min(pauses_ + 1, pauses_max));
  return static_cast<std::uint64_t>(std::clamp(events, 2.0 * pace_.review_events, 1e12)) << doublings;
}

double TypePolicy::events_in(double seconds) const {
  const double each = way_ == Way::checkpoint
                          ? unlogged_event_seconds.value()
                          : journalled_event_seconds[true].value_or(journalled_event_seconds[false]);
  return each > 0 ? seconds / (each + upkeep_seconds) : 0;
}

double TypePolicy::journal_bytes() const {
  const bool is_approximate = approximates(Way::reverse, {}, rollback_chance_.value());
  return typical.journal_bytes[is_approximate].value_or(typical.journal_bytes[!is_approximate]);
}

bool TypePolicy::needs_saving_sample() const {
  // No copy is so fast that a state of this size could gain.
  const double bytes_max = 16.0 * Costs::interval_cap * journal_bytes();
  return saving_ == StateSaving::automatic && way_ == Way::reverse && reviews_in_way_ + 1 == reviews_per_watch &&
         journal_bytes() >= pace_.journal_bytes_min && typical.checkpoint_bytes[false].value() < bytes_max;
}

void TypePolicy::choose_saving(std::uint64_t clock, const Room& room) {
  const Way other = way_ == Way::checkpoint ? Way::reverse : Way::checkpoint;
  const double chance = rollback_chance_.value();
  const Costs checkpoints = costs(Way::checkpoint, approximates(Way::checkpoint, {}, chance), {}, chance);
  const bool fits = typical.checkpoint_bytes[false].value() < room.bytes_each;
  // A trial of either way means taking a first checkpoint of each entity.
  const double trial_seconds = room.entities * checkpoints.save;
  if (std::exchange(is_trial_, false)) {
    const bool has_won = event_seconds(way_) * gain_to_change_way < event_seconds(other);
    if (has_won) pauses_ = 0;
    wanted_ = has_won ? way_ : other;
    // What one worker loses in the worse way, the others lose in waiting for it.
    const double lost =
        2.0 * reviews_per_watch * pace_.review_events * std::abs(event_seconds(way_) - event_seconds(other));
    next_trial_ = clock + pause_after(trial_seconds + lost, wanted_);
  } else if (way_ == Way::checkpoint && (!fits || event_seconds(way_) > gain_to_change_way * event_seconds(other))) {
    wanted_ = other;
  } else if (clock >= next_trial_) {
    const double gain_max =
        std::min(journal_bytes() * journal_seconds_per_byte_max, 0.75 * event_seconds(Way::reverse));
    const bool is_affordable = static_cast<double>(clock) > pace_.patience / 3 * events_in(trial_seconds);
    const bool may_gain =
        save_seconds_per_byte.is_known() && is_affordable && checkpoints.overhead() + upkeep_seconds < gain_max;
    is_trial_ = way_ == Way::checkpoint || (fits && (may_gain || pace_.is_seeded));
    if (is_trial_) wanted_ = other;
  }
}

void TypePolicy::review(std::uint64_t clock, const Room& room) {
  rollback_chance_.sample(static_cast<double>(std::exchange(rollbacks_, 0)) / events_);
  const bool is_mostly_precise = 4 * std::exchange(approximate_events_, 0) < std::exchange(events_, 0);
  for (Meter* meter : {&typical.restore_seconds, &unlogged_event_seconds, &save_seconds_per_byte,
                       &load_seconds_per_byte, &replay_seconds, &rollback_chance_})
    meter->review();
  for (ByMode<Meter>* meters : {&typical.journal_bytes, &typical.checkpoint_bytes, &journalled_event_seconds}) {
    for (Meter& meter : meters->both) meter.review();
  }
  ++reviews_;
  last_review_ = clock;
  if (wanted_ != way_ || ++reviews_in_way_ < (pace_.is_seeded ? 1 : reviews_per_watch)) return;
  if (saving_ == StateSaving::automatic) choose_saving(clock, room);
  if (way_ != Way::reverse || wanted_ != way_ || rollback_ == Rollback::approximate || !is_mostly_precise) return;
  wanted_ = Way::compiled;
  const double chance = rollback_chance_.value();
  const double lost = rollback_ == Rollback::automatic ? costs(way_, true, {}, chance).overhead() : upkeep_seconds;
  next_watch_ = clock + pause_after(lost * pace_.review_events * reviews_per_watch, way_);
}

void TypePolicy::tick(std::uint64_t clock, double journalled) {
  if (way_ == Way::compiled) {
    const bool may_gain = saving_ == StateSaving::automatic && journalled >= pace_.journal_bytes_min;
    if (clock >= next_watch_ && (may_gain || rollback_ == Rollback::automatic)) wanted_ = Way::reverse;
    last_review_ = clock;
  } else if (clock - last_review_ > pace_.idle_events && saving_ != StateSaving::checkpoint &&
             rollback_ != Rollback::approximate) {
    // It has too few events to matter, and watching it slows those of the other types.
    wanted_ = Way::compiled;
    is_trial_ = false;
    next_watch_ = clock + 32 * std::uint64_t{pace_.idle_events};
  }
}

EntityPolicy::EntityPolicy(const TypePolicy& type, std::uint32_t entity)
    : epochs_since_probe_(static_cast<std::uint32_t>(RandomStream::mix(entity) % type.pace_.epochs_per_probe)) {}

void EntityPolicy::choose(const TypePolicy& type) {
  if (std::exchange(watch_, type.watches_) != type.watches_) own.restore_seconds = {};
  const auto kept = static_cast<float>(1 - Average::smoothing * events_ / type.pace_.epoch_events);
  past_events_ = kept * past_events_ + static_cast<float>(std::exchange(events_, 0));
  past_rollbacks_ = kept * past_rollbacks_ + static_cast<float>(std::exchange(rollbacks_, 0));
  stale_at_ = type.reviews_ + std::min(type.reviews_in_way_ / 4 + 1, 64U);
  const double chance = (past_rollbacks_ + type_weight * type.rollback_chance_.value()) / (past_events_ + type_weight);
  const ByMode<Costs> costs{{type.costs(type.way_, false, own, chance), type.costs(type.way_, true, own, chance)}};
  intervals_ = {
      {static_cast<std::uint8_t>(costs[false].interval()), static_cast<std::uint8_t>(costs[true].interval())}};
  approximates_ = type.approximates(type.way_, own, chance);
  if (type.rollback_ != Rollback::automatic) return;

  // The mode that is not in use cannot be measured, so it is tried for an epoch now and then. At first both are.
  if (type.reviews_in_way_ < 2 && !type.typical.restore_seconds.is_known()) {
    approximates_ = type.way_ == Way::checkpoint || ++epochs_since_probe_ % 4 != 0;
    return;
  }
  const double lost = std::abs(costs[false].overhead() - costs[true].overhead());
  const double wait = type.pace_.patience * lost / std::max(type.event_seconds(type.way_), upkeep_seconds);
  const bool needs_probe = !approximates_ || type.way_ == Way::reverse;
  if (++epochs_since_probe_ < std::max<double>(wait, type.pace_.epochs_per_probe) || !needs_probe) return;
  epochs_since_probe_ = 0;
  approximates_ = !approximates_;
}

}  // namespace ebb::detail
