#pragma once

#include <cstdint>
#include <string_view>

namespace ebb {

enum class Engine : std::uint8_t { automatic, sequential, timewarp, conservative, null_message, racer, hybrid };

/// What orders the events that share a time and a priority.
enum class Ties : std::uint8_t { payload, random, additive, sender, none };

/// How Time Warp gets an entity's earlier state back.
enum class StateSaving : std::uint8_t { automatic, reverse, checkpoint };

/// Whether a rollback may rebuild `noncore` state, and so make the result depend on timing.
enum class Rollback : std::uint8_t { precise, approximate, automatic };

// Their names on the command line and in reports.
std::string_view name(Engine engine);
std::string_view name(Ties ties);
std::string_view name(StateSaving saving);
std::string_view name(Rollback rollback);

/// How to run a model. Only the seeds, `ties`, and a `rollback` that is not precise, change the result.
struct Options {
  /// Used as given, up to 1,024. Zero leaves the choice to the engine.
  unsigned threads = 0;
  std::uint64_t seed = 1;
  Ties ties = Ties::payload;
  /// For `Ties::random` and `Ties::additive`.
  std::uint64_t tie_seed = 1;
  Engine engine = Engine::automatic;
  /// How many bytes the process may grow by while the simulation exists. Zero takes it from the machine or cgroup.
  std::uint64_t memory_limit = 0;
  StateSaving state_saving = StateSaving::automatic;
  Rollback rollback = Rollback::precise;
};

}  // namespace ebb
