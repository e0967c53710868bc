// Decides how a Team should stand: its protocol, its width and who owns what. None of that can change the result.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/balancer.hpp"
#include "engine/governor.hpp"
#include "engine/protocol.hpp"
#include "racer/partition.hpp"

namespace ebb::detail {

class Steering {
 public:
  using Workers = std::span<const std::unique_ptr<WorkerBase>>;

  Steering(World& world, const Options& options, const Scheduler& scheduler)
      : world_(world), options_(options), scheduler_(scheduler) {}

  [[nodiscard]] Formation for_init() const;
  /// Empty if the formation of `init` can stay, with its entities where they are.
  std::optional<Formation> after_init(const Formation& present, Workers workers);
  /// Gives out the entities.
  void deal(const Formation& formation, Workers workers);

  // Its clock stands still between runs.
  void resume() { run_start_ = Clock::now(); }
  void pause() { time_running_ += Clock::now() - run_start_; }

  /// Returns whether the run should halt, to be asked for advice.
  bool observe(const Formation& present, const Progress& progress);
  /// While nothing is speculative. If there is advice, call `regrouped` once it has been taken.
  std::optional<Formation> advice(const Formation& present, Workers workers, std::uint64_t committed);
  void regrouped();

 private:
  using Clock = std::chrono::steady_clock;

  /// A regroup is not over until events commit again: threads must wake, and pending events be sorted anew.
  struct Settling {
    Governor::Sample start;
    double seconds_max;
    bool is_governed;
  };

  [[nodiscard]] Formation formation_of(Governor::Setting setting) const;
  [[nodiscard]] bool are_windows_full(Workers workers, unsigned width) const;
  [[nodiscard]] std::vector<double> busy_seconds(unsigned width) const;
  [[nodiscard]] Governor::Sample sample(const Progress& progress, std::span<const double> busy) const;
  void settle(const Governor::Sample& now, unsigned width);
  std::optional<Formation> review_partition(const Formation& present, Workers workers, std::uint64_t committed);
  Balancer& balancer(unsigned width);

  World& world_;
  const Options options_;
  const Scheduler& scheduler_;
  const unsigned processors_ = std::min(available_processors(), threads_max);

  /// Set if anything is left to the automatic engine.
  std::optional<Governor> governor_;
  /// By number of workers.
  std::map<unsigned, Balancer> balancers_;
  bool rebalance_due_ = false;
  std::optional<Settling> settling_;
  double regroup_seconds_ = 0;
  /// How many events must have committed before a hybrid run's partition is looked at again.
  std::uint64_t next_review_ = ~std::uint64_t{0};

  Clock::duration time_running_{};
  Clock::time_point run_start_;
};

}  // namespace ebb::detail
