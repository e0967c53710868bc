#include "program/explore/findings.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "program/csv_table.hpp"

namespace ebb::detail {
namespace {

std::string csv_number(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

}  // namespace

Findings::Findings(const ModelInfo& model, const Plan& plan, std::vector<std::optional<RunResult>> results)
    : model_(model), plan_(plan), results_(std::move(results)) {
  for (std::size_t run = 0; run < results_.size(); ++run) {
    if (results_[run]) ++finished_;
    if (results_[run] && results_[run]->status != ExitStatus::success) failures_.push_back(run);
  }
  for (std::size_t point = 0; point < plan.points; ++point) {
    for (std::size_t stat = 0; stat < model.stats.size(); ++stat) {
      std::vector<std::vector<double>> groups(plan.seeds);
      for (std::size_t i = 0; i < plan.runs_per_point(); ++i) {
        const std::optional<RunResult>& result = results_[point * plan.runs_per_point() + i];
        if (result && result->status == ExitStatus::success) groups[i / plan.tie_seeds].push_back(result->values[stat]);
      }
      estimates_.push_back(estimate(groups));
    }
  }
}

std::string Findings::heading() const {
  std::string text = fmt::format("{}: {}{}, of {}", model_.name, is_complete() ? "" : grouped(finished_) + " of ",
                                 counted(results_.size(), "run"), counted(plan_.seeds, "seed"));
  if (plan_.tie_seeds > 1) text += " with " + counted(plan_.tie_seeds, "tie seed") + " each";
  if (plan_.points > 1) text += " at " + counted(plan_.points, "point");
  text += fmt::format(", under --ties {}", name(plan_.options_of(0).ties));
  return failures_.empty() ? text : text + fmt::format("; {} failed", grouped(failures_.size()));
}

TextTable Findings::table() const {
  TextTable table(1);
  for (const Sweep& sweep : plan_.sweeps) table[0].push_back(sweep.param->name);
  table[0].insert(table[0].end(), {"statistic", "runs", "mean", "95% interval", "sd"});
  if (plan_.tie_seeds > 1) table[0].insert(table[0].end(), {"sd from ties", "share of variance"});
  for (std::size_t point = 0; point < plan_.points; ++point) {
    for (std::size_t stat = 0; stat < model_.stats.size(); ++stat) {
      const Estimate& one = estimate_at(point, stat);
      std::vector<std::string>& row = table.emplace_back(plan_.values_at(point));
      row.insert(row.end(), {model_.stats[stat].name, grouped(one.runs), figure(one.mean),
                             std::isnan(one.low) ? "-" : figure(one.low) + " to " + figure(one.high), figure(one.sd)});
      if (plan_.tie_seeds == 1) continue;
      row.insert(row.end(),
                 {figure(one.tie_sd), std::isnan(one.tie_share) ? "-" : fmt::format("{:.0f}%", 100 * one.tie_share)});
    }
  }
  return table;
}

// The model's names give way to the file's own.
std::string Findings::csv_header(const std::vector<std::string>& own, bool with_stats) const {
  const auto distinct = [&](const std::string& name) {
    return std::ranges::count(own, name) != 0 ? "model." + name : name;
  };
  std::string text;
  for (const Sweep& sweep : plan_.sweeps) text += distinct(sweep.param->name) + ",";
  text += fmt::format("{}", fmt::join(own, ","));
  for (const StatInfo& stat : model_.stats) text += with_stats ? "," + distinct(stat.name) : "";
  return text + "\n";
}

std::string Findings::csv_labels(std::size_t point) const {
  std::string text;
  for (const std::string& value : plan_.values_at(point)) {
    append_cell(text, {value, !number_in(value)});
    text += ',';
  }
  return text;
}

std::string Findings::summary_csv() const {
  std::string text = csv_header({"statistic", "runs", "mean", "low", "high", "sd", "tie_sd", "tie_share"}, false);
  for (std::size_t point = 0; point < plan_.points; ++point) {
    for (std::size_t stat = 0; stat < model_.stats.size(); ++stat) {
      const Estimate& one = estimate_at(point, stat);
      text += fmt::format("{}{},{}", csv_labels(point), model_.stats[stat].name, one.runs);
      for (const double value : {one.mean, one.low, one.high, one.sd, one.tie_sd, one.tie_share})
        text += "," + csv_number(value);
      text += '\n';
    }
  }
  return text;
}

std::string Findings::runs_csv() const {
  std::string text = csv_header({"seed", "tie_seed", "status", "digest"}, true);
  for (std::size_t run = 0; run < results_.size(); ++run) {
    if (!results_[run]) continue;
    const Options options = plan_.options_of(run);
    const bool is_good = result(run).status == ExitStatus::success;
    text += fmt::format("{}{},{},{},{}", csv_labels(run / plan_.runs_per_point()), options.seed,
                        is_seeded(options.ties) ? std::to_string(options.tie_seed) : "",
                        static_cast<int>(result(run).status), is_good ? result(run).text : "");
    for (std::size_t stat = 0; stat < model_.stats.size(); ++stat)
      text += "," + (is_good ? csv_number(result(run).values[stat]) : "");
    text += '\n';
  }
  return text;
}

}  // namespace ebb::detail
