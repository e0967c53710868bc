#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "ebb/report.hpp"
#include "program/command_line.hpp"
#include "program/page/output_section.hpp"

namespace ebb::detail {

/// Gathers what `--html` shows of one run. Its memory does not grow with the run.
class RunPage {
 public:
  RunPage(const ModelInfo& model, const RunOptions& run);

  void add_row(std::uint32_t table, double time, const std::byte* row) { outputs_[table].add_row(time, row); }
  void add_progress(const Progress& progress);

  [[nodiscard]] std::string html(const Report& report);
  /// For a run that has no report.
  [[nodiscard]] std::string html_after(const std::string& failure) const;

 private:
  [[nodiscard]] std::string settings_html() const;
  [[nodiscard]] std::string outputs_html() const;
  [[nodiscard]] std::string progress_html() const;

  const ModelInfo& model_;
  const RunOptions& run_;
  std::vector<OutputSection> outputs_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  // Against the seconds since the start.
  Timeline time_;
  Timeline committed_;
  Timeline rolled_back_;
};

}  // namespace ebb::detail
