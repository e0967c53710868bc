#pragma once

#include <memory>
#include <span>
#include <string>

#include "ebb/detail/worker/worker.hpp"
#include "engine/world.hpp"

namespace ebb::detail {

/// Says which kind of pending event, or which entities' state, takes the most memory. Empty if none takes much.
std::string largest_use(const World& world, std::span<const std::unique_ptr<WorkerBase>> workers);

}  // namespace ebb::detail
