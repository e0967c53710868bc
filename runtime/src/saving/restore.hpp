// What an approximate rollback does to an entity. `ebb verify` checks `restore` through the same steps.
#pragma once

#include <cstdint>

#include "ebb/detail/worker/worker.hpp"

namespace ebb::detail {

/// `restore` runs at the time of the entity's last event. A type without non-core state keeps no such time, and gets 0.
inline Key restore_key(const WorkerBase& worker, std::uint32_t type, std::uint32_t entity) {
  const EntityInfo& info = worker.model.entities[type];
  const EntityArray& array = worker.types[type];
  const double time = info.has_noncore() ? info.approximation(array.slot(entity - array.first)).last_time : 0;
  return start_of(time) | worker.model.layout.address(entity, 0, false);
}

/// Drops the entity's non-core state and runs its `restore`, which may throw RaisedFault.
inline void drop_and_restore(WorkerBase& worker, std::uint32_t type, std::uint32_t entity) {
  const EntityInfo& info = worker.model.entities[type];
  const EntityArray& array = worker.types[type];
  ++worker.counters.approximate_rollbacks;
  info.noncore.load(array.slot(entity - array.first), nullptr);
  info.restore(worker, restore_key(worker, type, entity));
}

}  // namespace ebb::detail
