// What the program can do with a model. Each throws UsageError or ResourceError.
#pragma once

#include <cstdint>
#include <memory>

#include "ebb/detail/model/info.hpp"
#include "program/command_line.hpp"

namespace ebb::detail {

enum class ExitStatus : std::uint8_t {
  success = 0,
  failed_verification = 1,
  bad_usage = 2,
  fault = 3,
  resource_limit = 4,
  interrupted = 130,
};

ExitStatus simulate(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run);
ExitStatus verify_engines(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run);

}  // namespace ebb::detail
