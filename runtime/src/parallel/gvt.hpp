// Global virtual time, in rounds that never make a worker wait.
//
// In each round a worker reports the wave after the earliest event that it holds, or has posted since its last report.
// The least report is the round's *safe* bound. Once a worker has seen the round end and then emptied its mailbox, it
// has every event and anti-message before that bound that it will ever get:
//
//   - what was posted before its sender's report is in the mailbox by then;
//   - what is posted later descends from an event that some report covers.
//
// The bound lies at least one wave past the classical GVT, so the earliest wave can run without being logged.
#pragma once

#include <algorithm>
#include <cstdint>

#include "ebb/detail/events/position.hpp"
#include "parallel/rounds.hpp"

namespace ebb::detail {

template <class Place>
struct GvtReport {
  void merge(const GvtReport& other) {
    safe = earlier(safe, other.safe);
    limit = earlier(limit, other.limit);
    committed += other.committed;
    rolled_back += other.rolled_back;
    horizon = std::min(horizon, other.horizon);
  }

  /// `never` if the worker has nothing before its limit.
  Place safe = never;
  /// Where the run ends. It travels with the bound, so no worker can commit past a limit that it has not heard of.
  Place limit = never;
  std::uint64_t committed = 0;
  std::uint64_t rolled_back = 0;
  /// The bits of a time. Lookahead may take a worker beyond the bound, but only so far.
  std::uint64_t horizon = time_bits_of(never);
};

}  // namespace ebb::detail
