#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "engine/protocol.hpp"

namespace ebb::detail {

/// A committed event, and which one sent it.
///
/// An event holds its *slot* until all that it sent has run, and then the slot is used again. So what an observer keeps
/// by slot grows with the pending events, and not with the run.
struct Occurrence {
  double time;
  std::uint32_t entity;
  std::uint32_t handler;
  std::size_t slot;
  /// Empty for a timer, which its own entity set, and for what `init` sent.
  std::optional<std::size_t> sender_slot;
};

using Observer = std::function<void(const World& world, const Occurrence& event)>;

/// A sequential run that shows the observer each event. The harness must follow causes.
std::unique_ptr<Protocol> make_follower(const Crew& crew, Observer observer);

}  // namespace ebb::detail
