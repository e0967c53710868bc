// What the program can do with a model. Each throws UsageError or ResourceError.
#pragma once

#include <cstdint>
#include <memory>

#include "ebb/detail/harness.hpp"
#include "ebb/detail/model/info.hpp"
#include "program/command_line.hpp"

namespace ebb::detail {

enum class ExitStatus : std::uint8_t {
  success = 0,
  /// A failed verification, or races.
  findings = 1,
  bad_usage = 2,
  fault = 3,
  resource_limit = 4,
  interrupted = 130,
};

ExitStatus simulate(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run,
                    Harness harness = {});
ExitStatus verify_engines(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run);

ExitStatus find_races(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run);

ExitStatus measure_orderings(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run);

/// `settable` changes `params`.
ExitStatus explore(const ModelInfo& model, const std::shared_ptr<const void>& params, std::span<const Param> settable,
                   const RunOptions& run);

}  // namespace ebb::detail
