#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ebb/options.hpp"

namespace ebb {

enum class StatKind : std::uint8_t { counter, tally, level, histogram };

enum class StopReason : std::uint8_t {
  until,        ///< The end time came with events still pending.
  exhausted,    ///< No event was left.
  stop,         ///< The model ran `stop`.
  interrupted,  ///< The host called `cancel`.
};

std::string_view name(StatKind kind);
std::string_view name(StopReason reason);

/// One `stat` of the model. A figure that is undefined, such as the mean of nothing, is NaN.
struct Stat {
  std::string name;
  StatKind kind = StatKind::counter;
  /// How many times `record` ran.
  std::uint64_t count = 0;
  /// A counter's sum.
  std::int64_t total = 0;
  /// For a level, the average over time and over the entities that can record it.
  double mean = 0;
  /// The sample standard deviation of a tally or histogram.
  double sd = 0;
  double min = 0;
  double max = 0;

  /// A histogram's equal bins over [low, high), and the values outside them.
  double low = 0;
  double high = 0;
  std::vector<std::uint64_t> bins;
  std::uint64_t below = 0;
  std::uint64_t above = 0;
};

struct Progress {
  /// Nothing before this time can be rolled back.
  double time = 0;
  std::uint64_t events_committed = 0;
  std::uint64_t events_rolled_back = 0;
};

/// One way in which a run went on, for all the stretches in which it did.
struct Choice {
  Engine engine;
  unsigned threads;
  /// How many of those ran Window Racer.
  unsigned racers;
  /// The simulated time at which it was first taken.
  double first_time;
  std::uint64_t events_committed = 0;
};

struct Report {
  /// Sixteen hexadecimal digits that cover final state, random streams, output, statistics and the event count.
  std::string digest;
  std::uint64_t events_committed = 0;
  std::uint64_t events_rolled_back = 0;
  /// Events that arrived after their entity had run a later one.
  std::uint64_t stragglers = 0;
  std::uint64_t anti_messages = 0;
  /// Rollbacks caused by an anti-message.
  std::uint64_t cascaded_rollbacks = 0;
  /// Speculative runs of a handler that were given up: it faulted, ran `stop` or took too long.
  std::uint64_t events_deferred = 0;
  /// Wall time spent inside the simulation.
  double seconds = 0;
  double end_time = 0;
  StopReason stop_reason = StopReason::exhausted;
  Ties ties = Ties::payload;
  /// What committed the most events; never `automatic`.
  Engine engine = Engine::sequential;
  /// On this rank.
  unsigned threads = 1;
  unsigned ranks = 1;
  /// In the order of their first use, with what was only tried.
  std::vector<Choice> choices;
  /// The least delay from one entity to another that the engines can count on. Infinite if none sends to another.
  double lookahead = 0;
  std::uint64_t null_messages = 0;
  /// How often the entities were dealt again, to change the engine or the number of threads, or to even out their load.
  std::uint64_t regroups = 0;
  std::uint64_t checkpoints = 0;
  /// Events run again silently, from a checkpoint up to the point of a rollback.
  std::uint64_t events_replayed = 0;
  /// The most that journals and checkpoints have held, summed over the threads.
  std::uint64_t saved_bytes_max = 0;
  /// How often `restore` ran.
  std::uint64_t approximate_rollbacks = 0;
  /// The simulated time that an entity with non-core state has spent in each mode, on average. They add up to
  /// `end_time`.
  double time_precise = 0;
  double time_approximate = 0;
  std::vector<Stat> stats;

  /// Whether another run is sure to have the same result.
  [[nodiscard]] bool is_reproducible() const { return approximate_rollbacks == 0 && ties != Ties::none; }
  /// Throws UsageError if the model has no such statistic.
  [[nodiscard]] const Stat& stat(std::string_view name) const;
};

}  // namespace ebb
