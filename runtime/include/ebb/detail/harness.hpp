#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace ebb::detail {

struct Crew;
class Link;
class Protocol;
class Scheduler;

using MakeProtocol = std::function<std::unique_ptr<Protocol>(const Crew& crew)>;

enum class Tracing : std::uint8_t {
  off,
  events,
  states,  ///< Each event with its entity as it left it.
};

/// Something that all ranks must have the same.
struct Term {
  std::string what;
  std::string value;
};

/// How ranks, tracing, verification and tests run a simulation. Only `tie_value` changes the result.
struct Harness {
  /// Drives the workers, in place of threads.
  Scheduler* scheduler = nullptr;
  /// Replaces the engine's protocol.
  MakeProtocol make_protocol = {};
  Tracing tracing = Tracing::off;
  /// The most that one worker holds for speculative events before it waits.
  std::size_t speculation_bytes = std::size_t{64} << 20;
  /// Stamps events under the default tie order too, so that a protocol can tell which event sent each.
  bool follows_causes = false;
  /// Replaces the tie seed: the value in [0, 1) of an entity's send. Both count as in an Origin, sends from 1.
  double (*tie_value)(std::uint32_t entity, std::uint64_t count) = nullptr;
  /// The least time between calls of `on_progress`.
  double progress_seconds = 0.1;
  /// Set if this is one of several ranks.
  std::shared_ptr<Link> link = {};
  /// Gives the parameters and inputs, for ranks to compare.
  std::function<std::vector<Term>()> terms = {};
};

}  // namespace ebb::detail
