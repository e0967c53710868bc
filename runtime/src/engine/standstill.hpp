// Finds a cycle of zero delays that runs through many entities at once, long before its steps reach their limit.
//
// Every engine pauses an instant after 256 steps, 512, 1,024 and so on. All have then committed the same events, so
// they agree on whether those are too many.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "engine/standing.hpp"

namespace ebb::detail {

class Standstill {
 public:
  /// After the instant's first pause.
  static constexpr std::uint64_t events_max = 50'000'000;

  /// For a run that has gone as far as it may. Returns whether that was to a pause, and lifts it. Throws Fault.
  bool resume(std::span<const std::unique_ptr<WorkerBase>> workers, const Standing& standing);

 private:
  double time_ = -1;
  std::uint64_t committed_before_ = 0;
};

}  // namespace ebb::detail
