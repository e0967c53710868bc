#include "engine/standstill.hpp"

#include <optional>
#include <utility>

#include "ebb/errors.hpp"

namespace ebb::detail {

bool Standstill::resume(std::span<const std::unique_ptr<WorkerBase>> workers, std::uint64_t committed) {
  // A worker with lookahead may have come to a later pause or fault, which must wait its turn.
  Position reached = never;
  for (const auto& worker : workers) reached = earlier(reached, worker->bound());
  std::optional<Failure> first;
  for (const auto& worker : workers) {
    std::optional<Failure> suspect = worker->lift_pause(reached);
    if (suspect && (!first || suspect->place < first->place)) first = std::move(suspect);
  }
  if (!first) return false;
  if (std::exchange(time_, time_of(first->place)) != time_of(first->place)) committed_before_ = committed;
  if (committed - committed_before_ > events_max) throw Fault(first->message);
  return true;
}

}  // namespace ebb::detail
