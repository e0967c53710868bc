#include "program/page/run_page.hpp"

#include <fmt/format.h>

#include "program/page/html.hpp"
#include "program/summary.hpp"

namespace ebb::detail {
namespace {

std::string histogram_html(const Stat& stat) {
  Series bars{Series::Style::bars};
  for (const HistogramBar& bar : histogram_bars(stat, 100)) {
    bars.points.push_back({bar.from, static_cast<double>(bar.count), bar.from, bar.to,
                           fmt::format("{} to {}: {}", figure(bar.from), figure(bar.to), grouped(bar.count))});
  }
  Chart chart{stat.name, stat.name, "count", {bars}};
  if (stat.below + stat.above != 0) {
    chart.note = fmt::format("Outside the bins: {} below {}, and {} from {} on.", grouped(stat.below), figure(stat.low),
                             grouped(stat.above), figure(stat.high));
  }
  return draw(chart);
}

std::string statistics_html(const std::vector<Stat>& stats) {
  if (stats.empty()) return "";
  TextTable table{{"statistic", "kind", "records", "total", "mean", "sd", "min", "max"}};
  std::string histograms;
  for (const Stat& stat : stats) {
    table.push_back({stat.name, std::string(name(stat.kind)), grouped(stat.count),
                     stat.kind == StatKind::counter ? std::to_string(stat.total) : "-", figure(stat.mean),
                     figure(stat.sd), figure(stat.min), figure(stat.max)});
    if (stat.kind == StatKind::histogram) histograms += histogram_html(stat);
  }
  return element("h2", "Statistics") + html_table(table, 2) +
         (histograms.empty() ? "" : element("h3", "Histograms") + gallery(histograms));
}

std::string engine_html(const Report& report) {
  return html_table(
      {{"engine", "threads", "seconds", "committed", "rolled back", "stragglers", "anti-messages", "checkpoints"},
       {std::string(name(report.engine)), grouped(report.threads), fmt::format("{:.3f}", report.seconds),
        grouped(report.events_committed), grouped(report.events_rolled_back), grouped(report.stragglers),
        grouped(report.anti_messages), grouped(report.checkpoints)}},
      1);
}

}  // namespace

RunPage::RunPage(const ModelInfo& model, const RunOptions& run)
    : model_(model), run_(run), outputs_(model.outputs.begin(), model.outputs.end()) {
  add_progress({});
}

void RunPage::add_progress(const Progress& progress) {
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  time_.add(seconds, progress.time);
  committed_.add(seconds, static_cast<double>(progress.events_committed));
  rolled_back_.add(seconds, static_cast<double>(progress.events_rolled_back));
}

std::string RunPage::settings_html() const {
  const Options& options = run_.simulation;
  TextTable table{{"setting", "value"}, {"--seed", std::to_string(options.seed)}, {"--ties", ties_text(options)}};
  for (const auto& [name, value] : run_.settings) table.push_back({name, shortened(value, 200)});
  return element("h2", "Settings") + html_table(table, 2);
}

std::string RunPage::outputs_html() const {
  if (outputs_.empty()) return "";
  std::string html =
      element("h2", "Outputs") + element("p",
                                         "Where rows are close together, a line is their mean and a band their whole "
                                         "range. Infinite and NaN values are left out.");
  for (const OutputSection& output : outputs_) html += output.html();
  return html;
}

std::string RunPage::progress_html() const {
  const Series undone = rolled_back_.series("");
  return gallery(
      draw({"Progress", "seconds", "simulated time", {time_.series("")}}) +
      draw({"Events so far",
            "seconds",
            "events",
            {committed_.series("committed"), rolled_back_.series("rolled back")}}) +
      (undone.points.back().y > 0 ? draw({"Rollbacks alone", "seconds", "events rolled back", {undone}}) : ""));
}

std::string RunPage::html(const Report& report) {
  add_progress({report.end_time, report.events_committed, report.events_rolled_back});
  return document(model_.name,
                  element("p", fmt::format("The run ended at time {} ({}). Its digest is {}.", report.end_time,
                                           explanation(report.stop_reason), digest_text(report))) +
                      statistics_html(report.stats) + outputs_html() + element("h2", "Engine") + engine_html(report) +
                      "<br>" + progress_html() + settings_html());
}

std::string RunPage::html_after(const std::string& failure) const {
  return document(model_.name,
                  notice(failure) + outputs_html() + element("h2", "Engine") + progress_html() + settings_html());
}

}  // namespace ebb::detail
