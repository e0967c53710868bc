#pragma once

#include <cstdint>
#include <string_view>

namespace ebb {

enum class Engine : std::uint8_t { automatic, sequential, timewarp };

/// The engine's name on the command line and in reports.
std::string_view name(Engine engine);

inline constexpr unsigned threads_max = 1024;

/// How to run a model. Only `seed` changes the result.
struct Options {
  /// Used as given. Zero leaves the choice to the engine.
  unsigned threads = 0;
  std::uint64_t seed = 1;
  Engine engine = Engine::automatic;
  /// How many bytes the process may grow by while the simulation exists. Zero takes it from the machine or cgroup.
  std::uint64_t memory_limit = 0;
};

}  // namespace ebb
