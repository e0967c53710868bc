// The equations, and the policies against a made-up machine.
#include "saving/policy.hpp"

#include <deque>

#include <gtest/gtest.h>

namespace ebb::detail {
namespace {

TEST(Overhead, FollowsTheEquations) {
  const Costs costs{.save = 100, .load = 80, .replay = 20, .rollback_chance = 0.15};
  EXPECT_EQ(costs.interval(), 9U);  // The root of 200 / 3, rounded up.
  EXPECT_DOUBLE_EQ(costs.overhead(), 100.0 / 9 + 0.15 * (80 + 20 * 4));
  EXPECT_EQ((Costs{.save = 100, .replay = 20}).interval(), 40U);
  EXPECT_EQ((Costs{.replay = 20, .rollback_chance = 1}).interval(), 1U);
  EXPECT_FALSE(approximation_pays({.save = 119}, {.save = 100}));
  EXPECT_TRUE(approximation_pays({.save = 121}, {.save = 100}));
}

/// In microseconds and bytes. Nine tenths of what is saved is non-core.
struct Load {
  double journalling = 1;
  double state_bytes = 1e4;
  double restore = 1;
  std::uint32_t events_per_rollback = 50;
};

class Rig {
 public:
  Rig(StateSaving saving, Rollback rollback) : type_(saving, rollback, true, pace_) {
    for (std::uint32_t entity = 0; entity < 2; ++entity) entities_.emplace_back(type_, entity);
  }

  struct Shares {
    std::array<double, 2> approximate{};
    double checkpoint = 0;
    double compiled = 0;
  };

  Shares run(const std::array<Load, 2>& loads, int events = 2'000'000) {
    Shares shares;
    for (int i = 0; i < events; ++i) {
      if (++clock_ % 2048 == 0) type_.tick(clock_, 1000 * loads[0].journalling);
      type_.change_way();
      shares.checkpoint += type_.way() == Way::checkpoint ? 1.0 / events : 0;
      shares.compiled += type_.way() == Way::compiled ? 1.0 / events : 0;
      if (type_.way() != Way::compiled && step(entities_[clock_ % 2], loads[clock_ % 2]))
        shares.approximate[clock_ % 2] += 2.0 / events;
    }
    return shares;
  }

 private:
  bool step(EntityPolicy& entity, const Load& load) {
    entity.count_event(type_);
    const bool is_approximate = entity.approximates();
    const double journalling = load.journalling * (is_approximate ? 0.1 : 1);
    for (const bool is_core : {false, true})
      type_.typical.checkpoint_bytes[is_core].sample(load.state_bytes * (is_core ? 0.1 : 1));
    if (type_.way() == Way::checkpoint) {
      type_.unlogged_event_seconds.sample(1e-6);
      type_.save_seconds_per_byte.sample(0.2e-9);
    } else {
      type_.journalled_event_seconds[is_approximate].sample(1e-6 * (1 + journalling));
      type_.typical.journal_bytes[is_approximate].sample(1000 * journalling);
    }
    if (random_.next() % load.events_per_rollback == 0) {
      type_.count_rollback();
      entity.count_rollback();
      if (is_approximate) entity.own.restore_seconds.add(1e-6 * load.restore);
      if (is_approximate) type_.typical.restore_seconds.sample(1e-6 * load.restore);
    }
    if (type_.count_event(is_approximate)) {
      if (type_.needs_saving_sample()) type_.save_seconds_per_byte.sample(0.2e-9);
      type_.review(clock_, {2, 1e9});
    }
    return is_approximate;
  }

  Pace pace_;
  TypePolicy type_;
  std::deque<EntityPolicy> entities_;
  std::uint64_t clock_ = 0;
  RandomStream random_{};
};

TEST(Policy, TakesCheckpointsOnlyWhereTheyAreCheaper) {
  const auto shares = [](const Load& load) { return Rig(StateSaving::automatic, Rollback::precise).run({load, load}); };
  EXPECT_GT(shares({.journalling = 2}).checkpoint, 0.97);
  for (const Load& load : {Load{.journalling = 2, .state_bytes = 5e4, .events_per_rollback = 1},
                           Load{.journalling = 2, .state_bytes = 1e7}}) {
    const Rig::Shares found = shares(load);
    EXPECT_EQ(found.checkpoint, 0);
    EXPECT_GT(found.compiled, 0.9);
  }
  EXPECT_GT(shares({.journalling = 0.05}).compiled, 0.9999);
}

TEST(Policy, ApproximatesEachEntityForWhichItPays) {
  for (const StateSaving saving : {StateSaving::reverse, StateSaving::checkpoint}) {
    const Rig::Shares shares =
        Rig(saving, Rollback::automatic).run({{{.state_bytes = 1e5}, {.state_bytes = 1e5, .restore = 500}}});
    EXPECT_GT(shares.approximate[0], 0.9) << name(saving);
    EXPECT_LT(shares.approximate[1], 0.01) << name(saving);
  }
}

TEST(Policy, ProbesAgainAndFollowsAChange) {
  Rig rig(StateSaving::reverse, Rollback::automatic);
  const Load costly{.restore = 100};
  EXPECT_GT(rig.run({costly, costly}).compiled, 0.98);
  rig.run({}, 20'000'000);
  EXPECT_GT(rig.run({}).approximate[0], 0.9);
}

}  // namespace
}  // namespace ebb::detail
