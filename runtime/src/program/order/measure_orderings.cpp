// `ebb order`. The first of two identical runs finds who sends to whom, and the second the heights.
#include <cstdio>

#include <fmt/format.h>

#include "program/figures.hpp"
#include "program/modes.hpp"
#include "program/order/diagram.hpp"
#include "program/order/heights.hpp"
#include "program/run_files.hpp"
#include "program/study.hpp"

namespace ebb::detail {
namespace {

double parallelism(const Traffic& traffic, std::uint64_t height) {
  return static_cast<double>(traffic.events) / static_cast<double>(height);
}

std::string heights_text(const ModelInfo& model, const Traffic& traffic, const Heights& heights, Spans spans) {
  TextTable table{{"ordering", "as kept by", "height", "events/height"}};
  for (const Ordering ordering : all_orderings) {
    constexpr std::array keepers{"Time Warp",           "Time Warp in a window", "Chandy-Misra-Bryant",
                                 "synchronous windows", "one time at a time",    "a sequential run"};
    table.push_back({std::string(name(ordering)), keepers.at(static_cast<std::size_t>(ordering)),
                     grouped(heights.of(ordering)),
                     traffic.events == 0 ? "-" : fmt::format("{:.2f}", parallelism(traffic, heights.of(ordering)))});
  }
  const std::uint64_t entities = traffic.active_entities();
  return fmt::format("{}: {} at {} {}, with lookahead {} and window {}\n{}", model.name,
                     counted(traffic.events, "event"), grouped(entities), entities == 1 ? "entity" : "entities",
                     figure(spans.lookahead), figure(spans.window), aligned(table, 2));
}

std::string heights_json(const ModelInfo& model, const Traffic& traffic, const Heights& heights, Spans spans) {
  std::string text = fmt::format(
      "{{\n  \"model\": {},\n  \"events\": {},\n  \"entities\": {},\n  \"lookahead\": {},\n  \"window\": {},\n  "
      "\"orderings\": {{",
      json(model.name), traffic.events, traffic.active_entities(), json(spans.lookahead), json(spans.window));
  for (const Ordering ordering : all_orderings) {
    text += fmt::format("{}\n    {}: {{\"height\": {}, \"parallelism\": {}}}", ordering == all_orderings[0] ? "" : ",",
                        json(name(ordering)), heights.of(ordering), json(parallelism(traffic, heights.of(ordering))));
  }
  return text + "\n  }\n}\n";
}

}  // namespace

ExitStatus measure_orderings(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run) {
  refuse_shared_paths(model, run);
  std::optional<OutputFile> report;
  std::optional<OutputFile> drawing;
  if (run.report) report.emplace(*run.report);
  if (run.order.dot) drawing.emplace(*run.order.dot);
  Console console(run.quiet);
  std::optional<Traffic> traffic;
  const auto follow = [&](const Observer& observer) {
    const Study study = run_study(model, params, run, console, [&](const Crew& crew) {
      if (!traffic) traffic.emplace(crew.world.entity_count);
      return make_follower(crew, observer);
    });
    if (!study.ending.empty()) std::fprintf(stderr, "%s\n", study.ending.c_str());
    return study.status;
  };

  Diagram diagram;
  ExitStatus status = follow([&](const World& world, const Occurrence& event) {
    traffic->see(event);
    if (drawing) diagram.see(world, event);
  });
  if (status != ExitStatus::success) return status;
  traffic->close();
  const Spans spans{run.order.lookahead.value_or(traffic->least_delay),
                    run.order.window.value_or(traffic->typical_gap())};
  Heights heights(*traffic, spans);
  status = follow([&](const World& /*world*/, const Occurrence& event) { heights.see(event); });
  if (status != ExitStatus::success) return status;

  console.print(heights_text(model, *traffic, heights, spans));
  console.flush();
  if (report) report->write(heights_json(model, *traffic, heights, spans));
  if (drawing) drawing->write(diagram.draw(model.name, run.order.drawn, *traffic, spans));
  commit_together({&report, &drawing});
  return ExitStatus::success;
}

}  // namespace ebb::detail
