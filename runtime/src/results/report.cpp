#include "ebb/report.hpp"

#include <array>

#include "ebb/errors.hpp"

namespace ebb {

std::string_view name(Engine engine) {
  return std::array{"auto", "sequential", "timewarp", "conservative", "null-message", "racer", "hybrid"}.at(
      static_cast<std::size_t>(engine));
}

std::string_view name(Ties ties) {
  return std::array{"payload", "random", "additive", "sender", "none"}.at(static_cast<std::size_t>(ties));
}

std::string_view name(StateSaving saving) {
  return std::array{"auto", "reverse", "checkpoint"}.at(static_cast<std::size_t>(saving));
}

std::string_view name(Rollback rollback) {
  return std::array{"precise", "approximate", "auto"}.at(static_cast<std::size_t>(rollback));
}

std::string_view name(StatKind kind) {
  return std::array{"counter", "tally", "level", "histogram"}.at(static_cast<std::size_t>(kind));
}

std::string_view name(StopReason reason) {
  return std::array{"until", "exhausted", "stop", "interrupted"}.at(static_cast<std::size_t>(reason));
}

const Stat& Report::stat(std::string_view name) const {
  for (const Stat& candidate : stats) {
    if (candidate.name == name) return candidate;
  }
  throw UsageError("the model has no statistic '" + std::string(name) + "'");
}

}  // namespace ebb
