#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "ebb/detail/harness.hpp"
#include "program/console.hpp"
#include "program/modes.hpp"

namespace ebb::detail {

struct Study {
  ExitStatus status = ExitStatus::success;
  /// The fault or the interruption, if it ended early.
  std::string ending;
  std::uint64_t events = 0;
  double last_time = 0;
};

/// Runs the events on one worker, under a protocol that follows their causes. The model's output is dropped.
Study run_study(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run,
                Console& console, MakeProtocol make_protocol);

}  // namespace ebb::detail
