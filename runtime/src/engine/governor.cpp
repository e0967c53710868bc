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

Governor::Governor(unsigned width, unsigned width_max, double regroup_seconds, const Sample& start)
    : home_(width), width_max_(width_max) {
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
  probe_ != 0 ? observe_probe(now) : observe_home(now);
}

void Governor::observe_home(const Sample& now) {
  const double stay = now.seconds - arrival_.seconds;
  const bool is_warm = mark_.seconds > resumed_;
  if (!is_warm && now.seconds - resumed_ > warm_up_seconds) mark_ = next_mark_ = now;
  if (now.seconds - next_mark_.seconds > sure_seconds()) mark_ = std::exchange(next_mark_, now);
  if (!is_warm || now.seconds - mark_.seconds < warm_up_seconds ||
      now.committed - mark_.committed < 2 * std::uint64_t{home_})
    return;

  // Threads that mostly wait or undo are probably losing time already, so it pays to look sooner. Threads that are all
  // busy are probably not.
  const double useful = useful_threads(mark_, now);
  const bool is_suspect = home_ > 1 && useful < 1.1;
  const bool is_thriving = home_ == width_max_ && useful > 0.8 * home_;
  const double cost = probe_loss_min + 3 * regroup_seconds_;
  const double share = confirmations_ > 0 ? probing_share
                       : is_suspect       ? 1
                       : has_moved_       ? second_look_share
                                          : probing_share;
  if (stay * share < cost * (1U << confirmations_) * (is_thriving ? 4 : 1)) return;

  const bool widen = home_ == 1 || (widen_next_ && home_ < width_max_ && !is_suspect);
  probe_ = is_suspect ? 1 : widen ? std::min(2 * home_, width_max_) : std::bit_ceil(home_) / 2;
  widen_next_ = !widen;
  home_rate_ = rate_between(mark_, now);
  allowance_ = std::max(cost, stay * probing_share) - 2 * regroup_seconds_;
}

void Governor::observe_probe(const Sample& now) {
  const double length = now.seconds - arrival_.seconds;
  const auto events = static_cast<double>(now.committed - arrival_.committed);
  // The window and the caches start cold, so the first third counts towards the loss but not the rate.
  if (length < sure_seconds() / 3) mark_ = now;
  // Some events are always under way, which counts when they are slow.
  const bool is_spent = length - (events + 2 * probe_) / home_rate_ > allowance_;
  const bool is_sure = length > sure_seconds() && events > 8 * probe_;
  if (!is_spent && !is_sure) return;

  const double gain = rate_between(is_sure ? mark_ : arrival_, now) / home_rate_;
  if (probe_ > home_ ? gain > gain_min : gain * gain_min > 1) {
    widen_next_ = probe_ > home_;
    home_ = probe_;
    has_moved_ = true;
    confirmations_ = 0;
  } else {
    confirmations_ = std::min(confirmations_ + 1, confirmations_max);
  }
  probe_ = 0;
}

}  // namespace ebb::detail
