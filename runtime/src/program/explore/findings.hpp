#pragma once

#include <optional>
#include <string>
#include <vector>

#include "program/explore/estimate.hpp"
#include "program/explore/plan.hpp"
#include "program/explore/processes.hpp"
#include "program/figures.hpp"

namespace ebb::detail {

/// What an exploration has found, in each of its forms.
class Findings {
 public:
  Findings(const ModelInfo& model, const Plan& plan, std::vector<std::optional<RunResult>> results);

  /// Such as `bank: 30 runs, of 10 seeds at 3 points, under --ties payload`.
  [[nodiscard]] std::string heading() const;
  /// Its labels are the sweeps and the statistic.
  [[nodiscard]] TextTable table() const;
  [[nodiscard]] std::string summary_csv() const;
  [[nodiscard]] std::string runs_csv() const;
  /// In explore_page.cpp.
  [[nodiscard]] std::string page() const;

  /// The numbers of the runs that failed.
  [[nodiscard]] const std::vector<std::size_t>& failures() const { return failures_; }
  [[nodiscard]] const RunResult& result(std::size_t run) const { return *results_[run]; }
  [[nodiscard]] bool is_complete() const { return finished_ == results_.size(); }

 private:
  [[nodiscard]] const Estimate& estimate_at(std::size_t point, std::size_t stat) const {
    return estimates_[point * model_.stats.size() + stat];
  }
  [[nodiscard]] std::string csv_header(const std::vector<std::string>& own, bool with_stats) const;
  [[nodiscard]] std::string csv_labels(std::size_t point) const;
  [[nodiscard]] std::string sweep_chart(std::size_t stat) const;
  [[nodiscard]] std::string runs_chart(std::size_t stat) const;

  const ModelInfo& model_;
  const Plan& plan_;
  std::vector<std::optional<RunResult>> results_;
  std::vector<Estimate> estimates_;
  std::vector<std::size_t> failures_;
  std::size_t finished_ = 0;
};

}  // namespace ebb::detail
