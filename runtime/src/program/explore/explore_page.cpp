#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "program/explore/findings.hpp"
#include "program/page/chart.hpp"
#include "program/page/html.hpp"

namespace ebb::detail {
namespace {

const char* measure_of(StatKind kind) {
  return kind == StatKind::counter ? "total" : kind == StatKind::level ? "time average" : "mean";
}

}  // namespace

// The longest sweep runs along the axis, and each setting of the others is a series.
std::string Findings::sweep_chart(std::size_t stat) const {
  const auto along = std::ranges::max_element(plan_.sweeps, {}, [](const Sweep& one) { return one.values.size(); });
  const auto axis = static_cast<std::size_t>(along - plan_.sweeps.begin());
  const bool is_numeric =
      std::ranges::all_of(along->values, [](const auto& text) { return number_in(text).has_value(); });
  Chart chart{
      .title = model_.stats[stat].name, .x_label = along->param->name, .y_label = measure_of(model_.stats[stat].kind)};
  if (!is_numeric) chart.categories = along->values;
  std::map<std::string, std::size_t> places;
  for (std::size_t point = 0; point < plan_.points; ++point) {
    const std::vector<std::string> values = plan_.values_at(point);
    std::string others;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i != axis)
        others += fmt::format("{}{} = {}", others.empty() ? "" : ", ", plan_.sweeps[i].param->name, values[i]);
    }
    const std::size_t place = places.try_emplace(others, places.size()).first->second;
    if (place == chart.series.size()) chart.series.push_back({Series::Style::intervals, others});
    const Estimate& one = estimate_at(point, stat);
    const double x = is_numeric
                         ? *number_in(values[axis])
                         : static_cast<double>(std::ranges::find(along->values, values[axis]) - along->values.begin());
    chart.series[place].points.push_back({x, one.mean, one.low, one.high,
                                          fmt::format("{} = {}: {} ({} to {})", chart.x_label, values[axis],
                                                      figure(one.mean), figure(one.low), figure(one.high))});
  }
  for (Series& series : chart.series) std::ranges::sort(series.points, {}, &Series::Point::x);
  return draw(chart);
}

std::string Findings::runs_chart(std::size_t stat) const {
  constexpr std::size_t dots_max = 2000;
  const Estimate& one = estimate_at(0, stat);
  Series mean{Series::Style::line, "mean and its 95% interval"};
  for (const double x : {0.5, static_cast<double>(std::min(plan_.seeds, (dots_max - 1) / plan_.tie_seeds + 1)) + 0.5})
    mean.points.push_back({x, one.mean, one.low, one.high});
  Series dots{Series::Style::dots, results_.size() > dots_max ? "the first " + counted(dots_max, "run") : "runs"};
  for (std::size_t run = 0; run < std::min(results_.size(), dots_max); ++run) {
    if (!results_[run] || result(run).status != ExitStatus::success) continue;
    const double value = result(run).values[stat];
    const std::size_t replication = run / plan_.tie_seeds + 1;
    dots.points.push_back({static_cast<double>(replication), value, value, value,
                           fmt::format("seed {}: {}", plan_.options_of(run).seed, figure(value))});
  }
  return draw({model_.stats[stat].name, "replication", measure_of(model_.stats[stat].kind), {mean, dots}});
}

std::string Findings::page() const {
  constexpr std::size_t rows_max = 5000;
  std::string body = element("p", heading() + ". The first run is: " + shortened(plan_.command_for(0)));
  if (!failures_.empty()) {
    body += element("h2", "Failed runs") + element("p", "The estimates leave these out.");
    for (const std::size_t run : std::span(failures_).first(std::min<std::size_t>(failures_.size(), 100)))
      body += notice(result(run).text + "\n\n" + plan_.command_for(run));
  }
  std::string charts;
  for (std::size_t stat = 0; stat < model_.stats.size(); ++stat)
    charts += plan_.sweeps.empty() ? runs_chart(stat) : sweep_chart(stat);
  body += element("h2", plan_.sweeps.empty() ? "Runs" : "Sweeps");
  if (!plan_.sweeps.empty()) body += element("p", "Each bar is the 95% confidence interval of a mean.");
  body += gallery(charts) + element("h2", "Estimates");
  TextTable rows = table();
  if (rows.size() > rows_max + 1) body += element("p", "These are the first " + counted(rows_max, "row") + ".");
  rows.resize(std::min(rows.size(), rows_max + 1));
  return document(model_.name, body + html_table(rows, plan_.sweeps.size() + 1));
}

}  // namespace ebb::detail
