// Each run has a process of its own, so that a crash in an `extern fn` or the system's memory killer loses only that
// run, and so that its memory is measured alone. Inputs are shared, since a forked process copies nothing that it
// reads.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "program/modes.hpp"

namespace ebb::detail {

struct RunResult {
  ExitStatus status = ExitStatus::success;
  /// The digest, or why it failed.
  std::string text;
  /// One for each statistic, if it succeeded.
  std::vector<double> values = {};
};

struct Batch {
  std::size_t runs;
  unsigned jobs;
  std::size_t values_per_run;
  /// Called in a child process.
  std::function<RunResult(std::size_t run)> make_run;
  std::function<void(std::size_t finished)> on_progress;
};

/// SIGINT or SIGTERM ends it early, and leaves the unfinished runs empty. The caller must have no other thread.
std::vector<std::optional<RunResult>> run_in_processes(const Batch& batch);

}  // namespace ebb::detail
