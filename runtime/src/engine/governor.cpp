#include "engine/governor.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace ebb::detail {
namespace {

constexpr double probing_share = 0.02;
// A move may have been due to a passing disturbance, so it is checked sooner.
constexpr double second_look_share = 0.08;
// Threads must wake, caches fill and the window settle before a rate means anything.
constexpr double warm_up_seconds = 0.004;
constexpr double probe_loss_min = 0.0003;
constexpr double sure_seconds_min = 0.015;
// More threads must be worth the processors that they take.
constexpr double gain_min = 1.03;
constexpr unsigned confirmations_max = 4;
// More than a busy machine changes the speed by.
constexpr double phase_change = 2;

double rate_between(const Governor::Sample& from, const Governor::Sample& to) {
  return static_cast<double>(to.committed - from.committed) / (to.seconds - from.seconds);
}

/// How many threads were doing work that was kept. The real gain is less, since speculation has costs of its own.
double useful_threads(const Governor::Sample& from, const Governor::Sample& to) {
  const auto kept = static_cast<double>(to.committed - from.committed);
  const auto undone = static_cast<double>(to.rolled_back - from.rolled_back);
  return (to.busy_seconds - from.busy_seconds) / (to.seconds - from.seconds) * (kept + 1) / (kept + undone + 1);
}

}  // namespace

Governor::Governor(Setting first, Choices choices, double regroup_seconds, const Sample& start)
    : home_(first), choices_(choices) {
  regrouped(start, regroup_seconds);
}

void Governor::regrouped(const Sample& now, double seconds_taken) {
  regroup_seconds_ = seconds_taken;
  arrival_ = now;
  disturbed(now);
}

void Governor::disturbed(const Sample& now) {
  mark_ = next_mark_ = now;
  resumed_ = now.seconds;
}

double Governor::sure_seconds() const { return std::max(sure_seconds_min, 4 * regroup_seconds_); }

void Governor::observe(const Sample& now) {
  if (now.seconds <= mark_.seconds) return;
  probe_ ? observe_probe(now) : observe_home(now);
}

void Governor::observe_home(const Sample& now) {
  const double stay = now.seconds - arrival_.seconds;
  const bool is_warm = mark_.seconds > resumed_;
  if (!is_warm && now.seconds - resumed_ > warm_up_seconds) mark_ = next_mark_ = now;
  if (now.seconds - next_mark_.seconds > sure_seconds()) mark_ = std::exchange(next_mark_, now);
  if (!is_warm || now.seconds - mark_.seconds < warm_up_seconds ||
      now.committed - mark_.committed < 2 * std::uint64_t{home_.width})
    return;

  // What the probes have shown is of no use once the model has entered another phase.
  const double change = rate_between(mark_, now) / home_rate_;
  if (change < phase_change && change * phase_change > 1)
    changed_since_.reset();
  else if (now.seconds - changed_since_.emplace(changed_since_.value_or(now.seconds)) > 2 * sure_seconds())
    confirmations_ = 0;

  // Threads that mostly wait or undo are probably losing time already, so it pays to look sooner. Threads that are all
  // busy are probably not.
  const double useful = useful_threads(mark_, now);
  const bool is_suspect = home_.width > 1 && useful < 1.1;
  const bool is_thriving = home_.width == choices_.width_max && useful > 0.8 * home_.width &&
                           !(choices_.has_lookahead && switch_next_ && confirmations_ == 0);
  const double cost = probe_loss_min + 3 * regroup_seconds_;
  const double share = confirmations_ > 0 ? probing_share
                       : is_suspect       ? 1
                       : has_moved_       ? second_look_share
                                          : probing_share;
  if (stay * share < cost * (1U << confirmations_) * (is_thriving ? 4 : 1)) return;

  probe_ = next_probe(is_suspect);
  changed_since_.reset();
  home_rate_ = rate_between(mark_, now);
  allowance_ = std::max(cost, stay * probing_share) - 2 * regroup_seconds_;
}

Governor::Setting Governor::next_probe(bool is_suspect) {
  const bool switches = choices_.has_lookahead && std::exchange(switch_next_, !switch_next_);
  if (choices_.width_min == choices_.width_max || (switches && home_.width > 1))
    return {home_.width, !home_.is_conservative};
  const bool widen = home_.width == 1 || (widen_next_ && home_.width < choices_.width_max && !is_suspect);
  widen_next_ = !widen;
  const unsigned width = is_suspect ? 1
                         : widen    ? std::min(2 * home_.width, choices_.width_max)
                                    : std::bit_ceil(home_.width) / 2;
  return {width, width > 1 && (home_.width == 1 ? switches : home_.is_conservative)};
}

void Governor::observe_probe(const Sample& now) {
  const double length = now.seconds - arrival_.seconds;
  const auto events = static_cast<double>(now.committed - arrival_.committed);
  // The window and the caches start cold, so the first third counts towards the loss but not the rate.
  if (length < sure_seconds() / 3) mark_ = now;
  // Some events are always under way, which counts when they are slow.
  const bool is_spent = length - (events + 2 * probe_->width) / home_rate_ > allowance_;
  const bool is_sure = length > sure_seconds() && events > 8 * probe_->width;
  if (!is_spent && !is_sure) return;

  const double gain = rate_between(is_sure ? mark_ : arrival_, now) / home_rate_;
  if (probe_->width >= home_.width ? gain > gain_min : gain * gain_min > 1) {
    widen_next_ = probe_->width >= home_.width;
    home_ = *probe_;
    home_rate_ *= gain;
    has_moved_ = true;
    confirmations_ = 0;
  } else if (!choices_.has_lookahead || switch_next_) {  // Both kinds of probe have had their turn.
    confirmations_ = std::min(confirmations_ + 1, confirmations_max);
  }
  probe_.reset();
}

}  // namespace ebb::detail
