#include "engine/balancer.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ebb::detail {
namespace {

constexpr double imbalance_min = 0.06;
constexpr double measure_seconds_min = 0.006;
constexpr double memory_seconds = 0.1;
constexpr double loss_per_cost_min = 3;
constexpr double share_min = 0.25;
constexpr double share_max = 4;

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace

Balancer::Balancer(unsigned workers, double regroup_seconds) : shares_(workers, 1), regroup_seconds_(regroup_seconds) {}

void Balancer::regrouped(double seconds_taken) {
  regroup_seconds_ = seconds_taken;
  start_.clear();
}

bool Balancer::observe(std::span<const double> busy_seconds) {
  if (start_.empty()) start_.assign(busy_seconds.begin(), busy_seconds.end());
  std::vector<double> busy(shares_.size());
  for (std::size_t i = 0; i < busy.size(); ++i) busy[i] = busy_seconds[i] - start_[i];
  const double most = *std::max_element(busy.begin(), busy.end());
  if (most < measure_seconds_min) return false;
  if (!std::exchange(is_warm_, true)) {
    start_.clear();
    return false;
  }

  const double loss = most - mean_of(busy);
  // Halting also undoes what was speculative, which takes about a third of a millisecond.
  const double loss_min = reluctance_ * loss_per_cost_min * (regroup_seconds_ + 0.0003);
  const double imbalance = loss / most;
  if (imbalance < imbalance_min) {
    reluctance_ = last_imbalance_ = 1;
    if (most > std::max(memory_seconds, loss_min / imbalance_min)) start_.clear();
    return false;
  }
  if (loss < loss_min) return false;

  if (imbalance > 0.75 * last_imbalance_) reluctance_ = std::min(2 * reluctance_, 64.0);
  last_imbalance_ = imbalance;
  for (std::size_t i = 0; i < busy.size(); ++i) shares_[i] *= most / std::max(busy[i], most / 2);
  const double mean = mean_of(shares_);
  for (double& share : shares_) share = std::clamp(share / mean, share_min, share_max);
  return true;
}

}  // namespace ebb::detail
