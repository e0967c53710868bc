#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "model/model.hpp"

namespace ebb::compiler {

/// One way in which a non-core value can reach something that a rollback must get right, or that is a result.
struct Leak {
  enum class Sink : std::uint8_t { core, timer, stream, permission, send, output };

  struct Stage {
    std::string name;
    Span span;
  };

  Sink sink;
  /// From the non-core field, through variables, conditions and calls, to the sink.
  std::vector<Stage> route;

  /// Whether events that are run again on other non-core state could leave another core.
  [[nodiscard]] bool alters_core() const { return sink <= Sink::permission; }
};

/// For each entity, one leak for each non-core field and statement that it reaches, in source order. It may list some
/// that cannot happen, but misses none. The model has been sequenced.
std::vector<std::vector<Leak>> find_leaks(const Model& model);

}  // namespace ebb::compiler
