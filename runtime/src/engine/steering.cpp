#include "engine/steering.hpp"

#include <algorithm>
#include <numeric>

#include "ranks/link.hpp"

namespace ebb::detail {
namespace {

// The automatic engine's first guesses. With fewer entities or pending events than this for each, threads seldom gain,
// and with fewer events in a window than this, waiting at its end costs more than logging them would.
constexpr std::uint32_t entities_per_thread = 256;
constexpr std::uint32_t events_per_thread = 2048;
constexpr std::uint32_t events_per_window = 128;

constexpr double regroup_seconds_per_event = 15e-9;
constexpr double regroup_seconds_per_subscription = 5e-9;
// A longer wait for the first commit, as a multiple of the time that moving the events took, is the model's own.
constexpr double settling_per_move_max = 5;

}  // namespace

Formation Steering::formation_of(Governor::Setting setting) const {
  const Engine engine = options_.engine != Engine::automatic           ? options_.engine
                        : setting.width == 1 && world_.link == nullptr ? Engine::sequential
                        : setting.is_conservative                      ? Engine::conservative
                                                                       : Engine::timewarp;
  return {engine, setting.width, engine == Engine::racer ? setting.width : 0};
}

Formation Steering::for_init() const {
  if (options_.threads != 0 || options_.engine == Engine::sequential || world_.link != nullptr)
    return formation_of({std::max(options_.threads, 1U)});
  const std::uint32_t each = options_.engine == Engine::automatic ? entities_per_thread : 1;
  return formation_of({std::clamp(world_.entity_count / each, 1U, processors_)});
}

bool Steering::are_windows_full(Workers workers, unsigned width) const {
  Position first = never;
  for (const auto& worker : workers) first = earlier(first, worker->next_place());
  const double end = time_of(first) + world_.lookahead.least();
  std::size_t events = 0;
  for (const auto& worker : workers) worker->for_each_pending([&](Key key) { events += time_of(key) < end ? 1U : 0U; });
  const std::uint64_t surplus = events - std::size_t{events_per_window} * width;
  return static_cast<std::int64_t>(world_.link != nullptr ? world_.link->sum(surplus) : surplus) >= 0;
}

std::optional<Formation> Steering::after_init(const Formation& present, Workers workers) {
  // A regroup on one rank would halt them all, so ranks keep their first choice.
  if (world_.link != nullptr) {
    const bool is_conservative = options_.engine == Engine::automatic && world_.lookahead.is_usable() &&
                                 are_windows_full(workers, present.width);
    return is_conservative ? std::optional(formation_of({present.width, true})) : std::nullopt;
  }
  std::size_t pending = 0;
  for (const auto& worker : workers) pending += worker->unsorted_events();
  regroup_seconds_ = static_cast<double>(pending) * regroup_seconds_per_event +
                     static_cast<double>(world_.subscriptions.size()) * regroup_seconds_per_subscription;
  balancer(present.width).regrouped(regroup_seconds_);
  resume();
  if (options_.engine == Engine::hybrid) {
    next_review_ = 4 * pending + 64;
    return Formation{Engine::hybrid, present.width, (present.width + 1) / 2};
  }
  if (options_.engine != Engine::automatic || world_.harness.scheduler != nullptr) return std::nullopt;

  const bool is_free = options_.threads == 0;
  Governor::Choices choices{is_free ? 1 : present.width,
                            is_free ? std::clamp(world_.entity_count, 1U, processors_) : present.width,
                            world_.lookahead.is_usable()};
  if (choices.width_max == 1 || (!is_free && !choices.has_lookahead)) return std::nullopt;
  Governor::Setting first{present.width};
  first.is_conservative = choices.has_lookahead && first.width > 1 && are_windows_full(workers, first.width);
  if (is_free && !first.is_conservative && pending < std::size_t{first.width} * events_per_thread / 2)
    first.width = std::max(1U, static_cast<unsigned>(pending / events_per_thread));
  governor_.emplace(first, choices, regroup_seconds_, sample({}, busy_seconds(first.width)));
  return formation_of(first) != present ? std::optional(formation_of(first)) : std::nullopt;
}

Balancer& Steering::balancer(unsigned width) {
  return balancers_.try_emplace(width, width, regroup_seconds_).first->second;
}

void Steering::deal(const Formation& formation, Workers workers) {
  const bool is_split = formation.engine == Engine::hybrid && formation.racers > 0;
  world_.deal(is_split ? Partition(world_, workers, formation.width).deal(formation.racers)
                       : world_.interleaved(balancer(formation.width).shares()));
}

std::vector<double> Steering::busy_seconds(unsigned width) const {
  std::vector<double> each(width);
  for (unsigned id = 0; id < width; ++id) each[id] = scheduler_.busy_seconds(id);
  return each;
}

Governor::Sample Steering::sample(const Progress& progress, std::span<const double> busy) const {
  return {std::chrono::duration<double>(time_running_ + (Clock::now() - run_start_)).count(),
          std::accumulate(busy.begin(), busy.end(), 0.0), progress.events_committed, progress.events_rolled_back};
}

bool Steering::observe(const Formation& present, const Progress& progress) {
  if (world_.link != nullptr) return false;
  const auto has_advice = [&] {
    return rebalance_due_ || progress.events_committed >= next_review_ ||
           (governor_ && formation_of(governor_->setting()) != present);
  };
  if (has_advice() || (!governor_ && present.width == 1)) return has_advice();
  const std::vector<double> busy = busy_seconds(present.width);
  if (settling_) {
    settle(sample(progress, busy), present.width);
    return false;
  }
  if (governor_) governor_->observe(sample(progress, busy));
  // Workers that share processors are idle for reasons that have nothing to do with their entities, and racers run each
  // other's.
  if (present.width > 1 && present.width <= processors_ && present.racers == 0 && !has_advice())
    rebalance_due_ = balancer(present.width).observe(busy);
  return has_advice();
}

void Steering::settle(const Governor::Sample& now, unsigned width) {
  const Settling regroup = *settling_;
  const double length = now.seconds - regroup.start.seconds;
  if (now.committed == regroup.start.committed && length < regroup.seconds_max) return;
  settling_.reset();
  regroup_seconds_ = std::min(length, regroup.seconds_max);
  balancer(width).regrouped(regroup_seconds_);
  if (governor_) regroup.is_governed ? governor_->regrouped(now, regroup_seconds_) : governor_->disturbed(now);
}

std::optional<Formation> Steering::advice(const Formation& present, Workers workers, std::uint64_t committed) {
  const Governor::Sample start = sample({0, committed, 0}, {});
  std::optional<Formation> next;
  if (governor_ && formation_of(governor_->setting()) != present) next = formation_of(governor_->setting());
  if (committed >= next_review_) next = review_partition(present, workers, committed);
  const bool is_governed = governor_ && next;
  if (std::exchange(rebalance_due_, false) && !next) next = present;
  if (next) settling_ = {start, 0, is_governed};
  return next;
}

void Steering::regrouped() {
  settling_->seconds_max = settling_per_move_max * (sample({}, {}).seconds - settling_->start.seconds);
}

std::optional<Formation> Steering::review_partition(const Formation& present, Workers workers,
                                                    std::uint64_t committed) {
  const Partition partition(world_, workers, present.width);
  // A seeded schedule is a test, so there it goes through every split, and often.
  const bool is_restless = world_.harness.scheduler != nullptr;
  next_review_ =
      committed + (is_restless ? 4 * partition.events() + committed / 4 + 64 : 32 * partition.events() + 100'000);
  const unsigned racers = is_restless ? (present.racers + 1) % (present.width + 1) : partition.racers_wanted();
  if (racers == present.racers && partition.is_held_by(racers)) return std::nullopt;
  return Formation{Engine::hybrid, present.width, racers};
}

}  // namespace ebb::detail
