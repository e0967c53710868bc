// Evens out the workers' load. Equal numbers of entities are not equal work when some entities are busier than others,
// or some processors slower, and a run goes at the pace of its busiest worker.
#pragma once

#include <span>
#include <vector>

namespace ebb::detail {

class Balancer {
 public:
  /// Starts from equal shares. `regroup_seconds` is a guess at the time that moving entities takes.
  Balancer(unsigned workers, double regroup_seconds);

  /// Each worker's part of the entities. Their mean is 1.
  [[nodiscard]] const std::vector<double>& shares() const { return shares_; }

  /// Takes the time that each worker has ever been busy. Returns true if it has changed the shares, which it does once
  /// the imbalance has cost several times what moving the entities will.
  bool observe(std::span<const double> busy_seconds);
  void regrouped(double seconds_taken);

 private:
  std::vector<double> shares_;
  /// The busy times at which the present shares came into force. Empty until the next observation.
  std::vector<double> start_;
  double regroup_seconds_;
  /// Doubles with each move that does not help, such as when one entity has most of the work.
  double reluctance_ = 1;
  double last_imbalance_ = 1;
  /// The first measurement is mostly of threads starting and memory being mapped.
  bool is_warm_ = false;
};

}  // namespace ebb::detail
