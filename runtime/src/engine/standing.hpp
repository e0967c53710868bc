#pragma once

#include <memory>
#include <optional>
#include <span>

#include "ebb/detail/worker/worker_base.hpp"

namespace ebb::detail {

class Link;

/// Where some workers are between runs, taken together.
struct Standing {
  static Standing of(std::span<const std::unique_ptr<WorkerBase>> workers);

  void merge(const Standing& other);
  /// Waits for all ranks, and merges theirs. `stamper` is as for `read_place`.
  [[nodiscard]] Standing with_other_ranks(Link& link, Stamper* stamper) const;

  Counters totals;
  /// Where the model has ended the run.
  Position limit = never;
  std::optional<Failure> failure;
  /// The first pause, and the event that asked for it.
  Position pause = never;
  std::optional<Failure> pauser;
  /// Of the first event that will run. Finding it may sort events, so `of` leaves it out.
  Position next = never;
  bool is_interrupted = false;
};

}  // namespace ebb::detail
