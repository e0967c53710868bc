#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace ebb::detail {

struct Crew;
class Protocol;
class Scheduler;

enum class Tracing : std::uint8_t {
  off,
  events,
  states,  ///< Each event with its entity as it left it.
};

/// How tracing, verification and tests run a simulation. None of it changes the result.
struct Harness {
  /// Drives the workers, in place of threads.
  Scheduler* scheduler = nullptr;
  /// Replaces the engine's protocol.
  std::unique_ptr<Protocol> (*make_protocol)(const Crew& crew) = nullptr;
  Tracing tracing = Tracing::off;
  /// The most that one worker holds for speculative events before it waits.
  std::size_t speculation_bytes = std::size_t{64} << 20;
};

}  // namespace ebb::detail
