#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "ebb/detail/worker/effects.hpp"
#include "engine/world.hpp"

namespace ebb::detail {

/// A committed event. Its effect holds the serialised payload and then, if states are traced, the entity's snapshot.
struct TracedEvent {
  const World& world;
  const Effect& effect;
  /// Covers all lines and rows up to and including its own.
  std::uint64_t output_hash;

  [[nodiscard]] std::uint32_t entity() const { return world.model.layout.entity(effect.tie); }
  [[nodiscard]] const HandlerInfo& handler() const {
    return world.model.handlers[world.model.layout.handler(effect.tie)];
  }

  /// Appends one JSON object, and returns where the snapshot starts.
  const std::byte* append_json(std::string& json) const;
};

}  // namespace ebb::detail
