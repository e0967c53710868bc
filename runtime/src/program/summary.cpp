#include "program/summary.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <fmt/format.h>

#include "ebb/detail/values/text.hpp"
#include "ebb/version.hpp"
#include "engine/protocol.hpp"
#include "program/figures.hpp"
#include "ties/ties.hpp"

namespace ebb::detail {
namespace {

std::string histogram_text(const Stat& stat) {
  constexpr std::size_t rows_max = 20;
  constexpr double bar_max = 30;
  std::vector<std::pair<std::string, std::uint64_t>> rows;
  if (stat.below > 0) rows.emplace_back("below " + figure(stat.low), stat.below);
  for (const HistogramBar& bar : histogram_bars(stat, rows_max))
    rows.emplace_back(fmt::format("{} to {}", figure(bar.from), figure(bar.to)), bar.count);
  if (stat.above > 0) rows.emplace_back(figure(stat.high) + " or more", stat.above);

  std::uint64_t tallest = 1;
  for (const auto& row : rows) tallest = std::max(tallest, row.second);
  std::string text;
  for (const auto& [range, count] : rows) {
    const auto bar =
        static_cast<std::size_t>(std::ceil(bar_max * static_cast<double>(count) / static_cast<double>(tallest)));
    text += fmt::format("    {:>20} {:>12}{}{}\n", range, grouped(count), bar > 0 ? " " : "", std::string(bar, '#'));
  }
  return text;
}

std::string stat_text(const Stat& stat) {
  if (stat.kind == StatKind::counter) return fmt::format("{}\n", stat.total);
  if (stat.count == 0) return "nothing recorded\n";
  const std::string range = fmt::format("min {}, max {}", figure(stat.min), figure(stat.max));
  if (stat.kind == StatKind::level) return fmt::format("time average {}, {}\n", figure(stat.mean), range);
  return fmt::format("mean {}, sd {}, {}, count {}\n{}", figure(stat.mean), figure(stat.sd), range, grouped(stat.count),
                     stat.kind == StatKind::histogram ? histogram_text(stat) : "");
}

std::string choices_text(const Report& report) {
  std::string text;
  for (const Choice& choice : report.choices) {
    const std::string how =
        choice.engine == Engine::hybrid       ? fmt::format("{} of {}", counted(choice.racers, "racer"), choice.threads)
        : choice.engine == Engine::sequential ? "sequential"
                                              : fmt::format("{} on {}", name(choice.engine), choice.threads);
    const double share = 100 * static_cast<double>(choice.events_committed) /
                         std::max(static_cast<double>(report.events_committed), 1.0);
    const std::string percent = share < 1                   ? "under 1"
                                : share > 99 && share < 100 ? "over 99"
                                                            : fmt::format("{:.0f}", share);
    text += text.empty() ? fmt::format("{} for {}% of the events", how, percent)
                         : fmt::format(", {} for {}%", how, percent);
  }
  return text;
}

std::string choices_json(const Report& report) {
  std::string text;
  for (const Choice& one : report.choices) {
    text += fmt::format(R"({}{{"engine": {}, "threads": {}, "racers": {}, "first_time": {}, "events_committed": {}}})",
                        text.empty() ? "" : ", ", json(name(one.engine)), one.threads, one.racers, json(one.first_time),
                        one.events_committed);
  }
  return "[" + text + "]";
}

std::string stat_json(const Stat& stat) {
  std::string text =
      fmt::format(R"({}: {{"kind": {}, "count": {})", json(stat.name), json(name(stat.kind)), stat.count);
  if (stat.kind == StatKind::counter) return text + fmt::format(R"(, "total": {}}})", stat.total);
  text += fmt::format(R"(, "mean": {}, "min": {}, "max": {})", json(stat.mean), json(stat.min), json(stat.max));
  if (stat.kind != StatKind::level) text += fmt::format(R"(, "sd": {})", json(stat.sd));
  if (stat.kind == StatKind::histogram) {
    text += fmt::format(R"(, "low": {}, "high": {}, "below": {}, "above": {}, "bins": [{}])", json(stat.low),
                        json(stat.high), stat.below, stat.above, fmt::join(stat.bins, ", "));
  }
  return text + "}";
}

}  // namespace

std::string_view explanation(StopReason reason) {
  switch (reason) {
    case StopReason::until: return "reached the end time";
    case StopReason::exhausted: return "ran out of events";
    case StopReason::stop: return "the model ran 'stop'";
    case StopReason::interrupted: break;
  }
  return "interrupted";
}

std::vector<HistogramBar> histogram_bars(const Stat& stat, std::size_t most) {
  const auto edge = [&](std::size_t bin) {
    return stat.low + (stat.high - stat.low) * static_cast<double>(bin) / static_cast<double>(stat.bins.size());
  };
  std::vector<HistogramBar> bars;
  const std::size_t bins_per_bar = (stat.bins.size() + most - 1) / most;
  for (std::size_t first = 0; first < stat.bins.size(); first += bins_per_bar) {
    const std::size_t last = std::min(first + bins_per_bar, stat.bins.size());
    bars.push_back({edge(first), edge(last), 0});
    for (std::size_t bin = first; bin < last; ++bin) bars.back().count += stat.bins[bin];
  }
  return bars;
}

std::string ties_text(const Options& options) {
  return std::string(name(options.ties)) +
         (is_seeded(options.ties) ? fmt::format(", tie seed {}", options.tie_seed) : "");
}

std::string digest_text(const Report& report) {
  if (report.is_reproducible()) return report.digest;
  return fmt::format("{} (not reproducible: {})", report.digest,
                     report.ties == Ties::none ? "ties had no order" : "a rollback was approximate");
}

std::string ending_text(std::string_view model, const Report& report) {
  return fmt::format("{}: {} at time {}\n", model, explanation(report.stop_reason), report.end_time);
}

std::string summary_text(std::string_view model, const Options& options, const Report& report) {
  std::string text = ending_text(model, report);
  std::size_t width = 6;
  for (const Stat& stat : report.stats) width = std::max(width, stat.name.size());
  for (const Stat& stat : report.stats) text += fmt::format("  {:<{}}  {}", stat.name, width, stat_text(stat));
  if (!report.stats.empty()) text += '\n';
  text += fmt::format("  {:<{}}  {} committed", "events", width, grouped(report.events_committed));
  if (Formation{report.engine}.speculates() || report.events_rolled_back != 0)
    text += fmt::format(", {} rolled back", grouped(report.events_rolled_back));
  if (report.engine == Engine::null_message) text += ", " + counted(report.null_messages, "null message");
  text += fmt::format("\n  {:<{}}  {}, {}{}, {:.3f} s\n", "engine", width, name(report.engine),
                      report.ranks > 1 ? counted(report.ranks, "rank") + " of " : "", counted(report.threads, "thread"),
                      report.seconds);
  if (report.choices.size() > 1 || report.engine == Engine::hybrid)
    text += fmt::format("  {:<{}}  {}\n", "chose", width, choices_text(report));
  if (options.ties != Ties::payload) text += fmt::format("  {:<{}}  {}\n", "ties", width, ties_text(options));
  if (report.checkpoints != 0) {
    text += fmt::format("  {:<{}}  {} checkpoints, {} events replayed\n", "saving", width, grouped(report.checkpoints),
                        grouped(report.events_replayed));
  }
  if (report.time_approximate > 0 || report.approximate_rollbacks != 0) {
    text += fmt::format("  {:<{}}  {} approximate rollbacks; approximate for time {}, precise for {}\n", "modes", width,
                        grouped(report.approximate_rollbacks), figure(report.time_approximate),
                        figure(report.time_precise));
  }
  return text + fmt::format("  {:<{}}  {}\n", "digest", width, digest_text(report));
}

std::string progress_text(const Progress& progress, double until, double seconds) {
  const std::string share =
      std::isfinite(until) && until > 0 ? fmt::format(" ({:.0f}%)", 100 * progress.time / until) : "";
  return fmt::format("time {:.6g}{}, {} events, {:.0f} s", progress.time, share, grouped(progress.events_committed),
                     seconds);
}

std::string summary_json(std::string_view model, const Options& options, const Report& report) {
  std::string text = "{\n";
  const auto add = [&](std::string_view key, const auto& value) { text += fmt::format("  \"{}\": {},\n", key, value); };
  add("model", json(model));
  add("version", json(version));
  add("seed", options.seed);
  add("ties", json(name(options.ties)));
  add("tie_seed", options.tie_seed);
  add("digest", json(report.digest));
  add("reproducible", report.is_reproducible());
  add("end_time", json(report.end_time));
  add("stop_reason", json(name(report.stop_reason)));
  add("engine", json(name(report.engine)));
  add("threads", report.threads);
  add("ranks", report.ranks);
  add("choices", choices_json(report));
  add("lookahead", json(report.lookahead));
  add("regroups", report.regroups);
  add("seconds", json(report.seconds));
  add("events_committed", report.events_committed);
  add("events_rolled_back", report.events_rolled_back);
  add("events_deferred", report.events_deferred);
  add("stragglers", report.stragglers);
  add("anti_messages", report.anti_messages);
  add("null_messages", report.null_messages);
  add("cascaded_rollbacks", report.cascaded_rollbacks);
  add("checkpoints", report.checkpoints);
  add("events_replayed", report.events_replayed);
  add("saved_bytes_max", report.saved_bytes_max);
  add("approximate_rollbacks", report.approximate_rollbacks);
  add("time_precise", json(report.time_precise));
  add("time_approximate", json(report.time_approximate));
  text += "  \"stats\": {";
  for (const Stat& stat : report.stats) text += (&stat == report.stats.data() ? "\n    " : ",\n    ") + stat_json(stat);
  return text + (report.stats.empty() ? "}\n}\n" : "\n  }\n}\n");
}

}  // namespace ebb::detail
