#include "engine/standstill.hpp"

#include <utility>

#include "ebb/errors.hpp"

namespace ebb::detail {

bool Standstill::resume(std::span<const std::unique_ptr<WorkerBase>> workers, const Standing& standing) {
  // A worker with lookahead may have come to a later pause or fault, which must wait its turn.
  if (!standing.pauser || standing.limit < standing.pause) return false;
  for (const auto& worker : workers) {
    if (worker->pause != standing.pause) continue;
    worker->pause = never;
    worker->pauser.reset();
  }
  const double time = time_of(standing.pauser->place);
  if (std::exchange(time_, time) != time) committed_before_ = standing.totals.committed;
  if (standing.totals.committed - committed_before_ > events_max) throw Fault(standing.pauser->message);
  return true;
}

}  // namespace ebb::detail
