// Global virtual time, in rounds that never make a worker wait.
//
// In each round a worker reports the wave after the earliest event that it holds or has posted since its last report.
// The least report is the round's *safe* bound. Once a worker has seen the round end and then emptied its mailbox, it
// has every event and anti-message before that bound that it will ever get:
//
//   - what was posted before its sender's report is in the mailbox by then;
//   - what is posted later descends from an event that some report covers, so it is in a later wave than that event.
//
// The bound lies one wave past the classical GVT, so the earliest wave can run without being logged.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "ebb/detail/events/position.hpp"

namespace ebb::detail {

template <class Place>
struct GvtReport {
  /// `never` if the worker has nothing before its limit.
  Place safe = never;
  /// Where the run ends. It travels with the bound, so no worker can commit past a limit that it has not heard of.
  Place limit = never;
  std::uint64_t committed = 0;
  std::uint64_t rolled_back = 0;
};

template <class Place>
class Gvt {
 public:
  using Report = GvtReport<Place>;

  explicit Gvt(unsigned workers) : lines_(workers) {}

  /// Rounds count from 1. A worker reports once it has seen the round before end.
  void report(unsigned worker, std::uint64_t round, const Report& report) {
    Line& line = lines_[worker][round % 2];
    line.report = report;
    // Release: whoever sees this report must also find the events posted before it.
    line.round.store(round, std::memory_order_release);
  }

  /// The reports combined, once all are in.
  [[nodiscard]] std::optional<Report> result(std::uint64_t round) const {
    Report all;
    for (const auto& lines : lines_) {
      const Line& line = lines[round % 2];
      if (line.round.load(std::memory_order_acquire) != round) return std::nullopt;
      all.safe = earlier(all.safe, line.report.safe);
      all.limit = earlier(all.limit, line.report.limit);
      all.committed += line.report.committed;
      all.rolled_back += line.report.rolled_back;
    }
    return all;
  }

 private:
  struct alignas(64) Line {
    Report report;
    std::atomic<std::uint64_t> round = 0;
  };

  // Two lines for each worker suffice: it overwrites round r only after everyone has reported r + 1, and so read r.
  std::vector<std::array<Line, 2>> lines_;
};

}  // namespace ebb::detail
