#pragma once

namespace ebb {

// An entity that has `noncore` state derives from these two, which its generated header defines.

/// The state that every rollback restores exactly.
template <class Entity>
struct CoreState;

/// The state that an approximate rollback drops, and the entity's `restore` rebuilds.
template <class Entity>
struct NonCoreState;

}  // namespace ebb
