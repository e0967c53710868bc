#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "ebb/options.hpp"
#include "engine/balancer.hpp"
#include "engine/governor.hpp"
#include "engine/protocol.hpp"
#include "engine/standstill.hpp"

namespace ebb::detail {

/// Throws UsageError for options that contradict each other.
void check_options(const Options& options);

/// The workers of a simulation, and the protocol and threads that drive them. Between calls nothing is speculative, so
/// the entities can be dealt to another number of workers.
class Team {
 public:
  /// Checks the options.
  Team(World& world, Output& output, const Options& options);

  /// Creates the entities and runs their `init`. This and the next two throw the first Fault.
  void start();
  /// Runs the events before `limit`. Returns false if it was cancelled first.
  bool run(Key limit, const std::function<void(const Progress&)>& on_progress);
  void run_finish_blocks(double time);

  void cancel() noexcept;
  void dismiss_threads() noexcept { scheduler_.dismiss(); }
  /// For when the system has refused memory, which may leave an event in two places.
  void abandon_boxes() noexcept;
  /// Changes the number of workers. One worker runs sequentially.
  void regroup(unsigned width);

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

  /// A regroup is not over until events commit again: threads must wake, and pending events be sorted anew.
  struct Settling {
    Governor::Sample start;
    double seconds_max;
    bool changes_width;
  };

  [[nodiscard]] Crew crew() const { return {world_, std::span(workers_).first(width_), output_}; }
  void form(unsigned width);
  void run_blocks(void (*EntityInfo::*block)(WorkerBase&, Key), double time, std::string_view activity);
  /// Adds to any MemoryExhausted what filled the memory.
  void drive(Job& job, const std::function<void()>& heartbeat = {});
  [[nodiscard]] Position next_place() const;
  void collect_stamps() const;
  void throw_first_failure() const;
  [[nodiscard]] Progress progress() const;
  [[nodiscard]] std::vector<double> busy_seconds() const;
  [[nodiscard]] Governor::Sample sample(const Progress& progress, std::span<const double> busy) const;
  void govern(const Progress& progress);
  void settle(const Governor::Sample& now);
  void act_on_advice();
  void credit_width();

  World& world_;
  Output& output_;
  const Options options_;
  /// Those after the first `width_` have no entities. They keep their results, and their memory for another time.
  std::vector<std::unique_ptr<WorkerBase>> workers_;
  unsigned width_ = 0;
  std::unique_ptr<Protocol> protocol_;
  std::unique_ptr<Scheduler> own_scheduler_;
  Scheduler& scheduler_;
  std::atomic<bool> cancelled_ = false;

  Standstill standstill_;

  /// Set if the number of threads is left to the engine.
  std::optional<Governor> governor_;
  /// By number of workers.
  std::map<unsigned, Balancer> balancers_;
  bool rebalance_due_ = false;
  std::optional<Settling> settling_;
  double regroup_seconds_ = 0;
  const unsigned processors_ = std::min(available_processors(), threads_max);
  /// The governor's clock stands still between runs.
  Clock::duration time_running_{};
  Clock::time_point run_start_;
  Clock::time_point last_progress_;
  std::uint64_t regroups_ = 0;
  std::map<unsigned, std::uint64_t> events_by_width_;
  std::uint64_t events_credited_ = 0;
};

}  // namespace ebb::detail
