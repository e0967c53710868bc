// The governor against a made-up machine, with a made-up clock.
#include "engine/governor.hpp"

#include <functional>

#include <gtest/gtest.h>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {
namespace {

/// The speed at some width and time, as a multiple of one thread's.
using Speed = std::function<double(unsigned width, double seconds)>;

struct Machine {
  unsigned processors = 2;
  unsigned first_width = 1;
  double regroup_seconds = 1e-5;
  double seconds = 1;
  /// If there is lookahead, the speed of the conservative protocol.
  Speed conservative = {};
  bool has_fixed_width = false;
};

/// The mean speed that the governor achieves.
double achieved(const Machine& machine, const Speed& speed) {
  constexpr double tick = 250e-6;
  constexpr double events_per_second = 2e7;
  RandomStream noise{1};
  Governor::Sample now;
  Governor::Setting setting{machine.first_width};
  Governor governor(
      setting, {machine.has_fixed_width ? machine.processors : 1, machine.processors, machine.conservative != nullptr},
      machine.regroup_seconds, now);
  while (now.seconds < machine.seconds) {
    const unsigned width = setting.width;
    const double gain =
        (setting.is_conservative ? machine.conservative : speed)(width, now.seconds) * noise.uniform(0.8, 1.2, {});
    now.seconds += tick;
    now.busy_seconds += tick * std::min<double>(width, 1.3 * gain);
    now.committed += static_cast<std::uint64_t>(tick * events_per_second * gain);
    governor.observe(now);
    if (std::exchange(setting, governor.setting()) == governor.setting()) continue;
    now.seconds += machine.regroup_seconds;
    governor.regrouped(now, machine.regroup_seconds);
  }
  return static_cast<double>(now.committed) / events_per_second / now.seconds;
}

Speed with_two(double gain) {
  return [gain](unsigned width, double /*seconds*/) { return width == 1 ? 1 : gain; };
}

TEST(Governor, LosesLittleWhereThreadsDoNotPay) {
  for (const double gain : {0.01, 0.3, 0.7, 0.95}) {
    for (const double seconds : {0.02, 0.1, 10.0})
      EXPECT_GT(achieved({.seconds = seconds}, with_two(gain)), 0.94) << gain << ' ' << seconds;
  }
}

TEST(Governor, FindsAGain) {
  for (const double gain : {1.2, 1.9}) EXPECT_GT(achieved({}, with_two(gain)), 0.95 * gain);
}

TEST(Governor, KeepsAGainThatItStartedWith) {
  for (const double regroup : {1e-4, 0.02})
    EXPECT_GT(achieved({.first_width = 2, .regroup_seconds = regroup, .seconds = 0.3}, with_two(1.5)), 0.97 * 1.5);
}

TEST(Governor, SoonLeavesABadFirstGuessEvenIfLeavingIsSlow) {
  EXPECT_GT(achieved({.processors = 16, .first_width = 16, .regroup_seconds = 0.01}, with_two(0.1)), 0.92);
}

TEST(Governor, FollowsAModelThatChanges) {
  const Speed phases = [](unsigned width, double seconds) {
    return width == 1 ? 1 : seconds > 10 && seconds < 20 ? 1.8 : 0.2;
  };
  EXPECT_GT(achieved({.seconds = 30}, phases), 0.95 * (1 + 1.8 + 1) / 3);
}

TEST(Governor, FindsTheBetterProtocolFromAnyStart) {
  for (const unsigned first : {1U, 2U}) {
    EXPECT_GT(achieved({.first_width = first, .seconds = 2, .conservative = with_two(1.9)}, with_two(0.5)), 0.95 * 1.9);
    EXPECT_GT(achieved({.first_width = first, .seconds = 2, .conservative = with_two(0.05)}, with_two(1.6)),
              0.95 * 1.6);
    EXPECT_GT(achieved({.first_width = first, .seconds = 2, .conservative = with_two(0.2)}, with_two(0.4)), 0.95);
  }
}

TEST(Governor, ChangesProtocolWithTheModelsPhase) {
  const Speed windows = [](unsigned /*width*/, double seconds) { return seconds > 3 && seconds < 6 ? 0.1 : 1.9; };
  for (const bool has_fixed_width : {false, true}) {
    EXPECT_GT(achieved({.first_width = 2, .seconds = 9, .conservative = windows, .has_fixed_width = has_fixed_width},
                       with_two(1.4)),
              0.93 * (1.9 + 1.4 + 1.9) / 3);
  }
}

TEST(Governor, ClimbsToTheBestWidthFromEitherSide) {
  const Speed peak_at_eight = [](unsigned width, double /*seconds*/) {
    return width <= 8 ? width : 64.0 / width + 0.5;
  };
  for (const unsigned first : {1U, 48U})
    EXPECT_GT(achieved({.processors = 48, .first_width = first, .seconds = 5}, peak_at_eight), 0.9 * 8);
}

}  // namespace
}  // namespace ebb::detail
