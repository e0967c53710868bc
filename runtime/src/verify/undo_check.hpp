#pragma once

#include <memory>

#include "engine/protocol.hpp"

namespace ebb::detail {

/// A protocol for one worker that runs every event, undoes it and runs it again. It throws Mismatch unless undoing
/// brings the entity back exactly, and the second run does all that the first did.
std::unique_ptr<Protocol> make_undo_check(const Crew& crew);

}  // namespace ebb::detail
