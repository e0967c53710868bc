#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "ebb/options.hpp"
#include "engine/protocol.hpp"
#include "engine/standing.hpp"
#include "engine/standstill.hpp"
#include "engine/steering.hpp"

namespace ebb::detail {

/// Throws UsageError for options that contradict each other.
void check_options(const Options& options, unsigned ranks = 1);

/// The workers of a simulation, and the protocol and threads that drive them. Between calls nothing is speculative, so
/// the entities can be dealt to another number of workers.
///
/// With several ranks, all make the same calls that run anything or give statistics, and the answers cover them all.
class Team {
 public:
  /// Checks the options.
  Team(World& world, Output& output, const Options& options);

  /// Creates the entities and runs their `init`. This and the next two throw the first Fault.
  void start();
  /// Runs the events before `limit`. Returns false if it was cancelled first.
  bool run(Key limit, const std::function<void(const Progress&)>& on_progress);
  void run_finish_blocks(double time);

  /// Takes over the box. The event is for that instance, wherever it is held.
  void inject(const EntityArray& array, std::uint32_t index, const Event<payload_words_max>& event);

  void cancel() noexcept;
  void dismiss_threads() noexcept { scheduler_.dismiss(); }
  /// For when the system has refused memory, which may leave an event in two places.
  void abandon_boxes() noexcept;
  /// Deals the entities again.
  void regroup(const Formation& formation);

  [[nodiscard]] WorkerBase& worker(unsigned id) const { return *workers_[id]; }
  [[nodiscard]] Counters totals() const;
  [[nodiscard]] bool has_stopped() const;
  [[nodiscard]] std::optional<double> next_time() const;
  [[nodiscard]] std::vector<Stat> stats(double end_time) const;
  /// Why the last run ended, if it was not cancelled.
  [[nodiscard]] StopReason stop_reason() const;
  /// Fills in all but the reason and the times.
  void report(Report& report);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Crew crew() const { return {world_, std::span(workers_).first(formation_.width), output_}; }
  void form(const Formation& formation);
  void check_lookahead() const;
  void run_blocks(void (*EntityInfo::*block)(WorkerBase&, Key), double time, std::string_view activity);
  /// Adds to any MemoryExhausted what filled the memory.
  void drive(Job& job, const std::function<void()>& heartbeat = {});
  void take_stock(bool are_events_in_place, bool is_interrupted = false);
  [[nodiscard]] std::uint64_t sum_over_ranks(std::uint64_t own) const;
  [[nodiscard]] Position own_next_place() const;
  [[nodiscard]] Position next_place() const;
  void collect_stamps() const;
  void throw_first_failure() const;
  [[nodiscard]] Progress progress() const;
  void take_advice();
  void credit_formation();

  World& world_;
  Output& output_;
  const Options options_;
  /// Those after the formation's width have no entities. They keep their results, and their memory for another time.
  std::vector<std::unique_ptr<WorkerBase>> workers_;
  Formation formation_;
  std::unique_ptr<Protocol> protocol_;
  std::unique_ptr<Scheduler> own_scheduler_;
  Scheduler& scheduler_;
  std::atomic<bool> cancelled_ = false;

  /// After the last run or pass.
  Standing standing_;
  Standstill standstill_;

  Steering steering_{world_, options_, scheduler_};
  Clock::time_point last_progress_;

  std::uint64_t regroups_ = 0;
  std::vector<Choice> choices_;
  Counters credited_;
};

}  // namespace ebb::detail
