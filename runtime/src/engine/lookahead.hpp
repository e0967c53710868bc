// How soon one entity can affect another. Timers, sends to oneself and sends from `init` play no part.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "ebb/detail/model/info.hpp"

namespace ebb::detail {

class Link;
class World;

class Lookahead {
 public:
  /// The least delay of some sends or subscriptions, and the first in the source that has it.
  struct Weakest {
    void lower(const Weakest& other);

    double delay = std::numeric_limits<double>::infinity();
    Site site{};
  };

  explicit Lookahead(const World& world);

  // These take a channel's place in ModelInfo::channels.
  void add_send(std::size_t channel, const Weakest& send) { inferred_[channel].lower(send); }
  void add_subscription(std::size_t channel, const Weakest& subscription);
  void declare(std::size_t channel, double delay);
  void add_stop(Site site) { stop_ = site; }
  /// Waits for all ranks, and adds their subscriptions.
  void merge_other_ranks(Link& link);

  /// For each channel, or zero.
  [[nodiscard]] const double* declared() const { return declared_.data(); }
  [[nodiscard]] double least_subscription_delay() const { return least_subscription_delay_; }

  /// Infinite if no entity sends to another.
  [[nodiscard]] double least() const;
  /// A `stop` reaches every entity at once, so no event of a later time may run before it.
  [[nodiscard]] bool can_stop() const { return stop_.has_value(); }
  [[nodiscard]] bool is_usable() const { return least() > 0 && !can_stop(); }
  /// Names what leaves it unusable, and what to do.
  [[nodiscard]] std::string obstacle() const;

  /// From a worker's entities to those of each owner, as they are dealt now. To itself it is infinite.
  [[nodiscard]] std::vector<double> from_worker(unsigned worker) const;

 private:
  [[nodiscard]] double of(std::size_t channel) const;

  const World& world_;
  std::vector<Weakest> inferred_;
  std::vector<double> declared_;
  double least_subscription_delay_ = std::numeric_limits<double>::infinity();
  std::optional<Site> stop_;
};

}  // namespace ebb::detail
