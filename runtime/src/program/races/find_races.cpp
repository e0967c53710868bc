// `ebb races`.
#include <cstdio>

#include <fmt/format.h>

#include "program/figures.hpp"
#include "program/modes.hpp"
#include "program/races/finder.hpp"
#include "program/run_files.hpp"
#include "program/study.hpp"

namespace ebb::detail {
namespace {

std::string hint_for(const RaceExample& race) {
  const HandlerInfo& first = *race.parties[0].handler;
  const HandlerInfo& second = *race.parties[1].handler;
  if (&first == &second) {
    return fmt::format(
        "a 'priority' cannot part two of one kind: have '{}' only collect them, in a sum, a heap or a set, and act on "
        "them all in a timer of a higher priority, scheduled after 0",
        first.name);
  }
  const auto declared = [&](const HandlerInfo& handler) {
    return fmt::format("'{} {} priority {}'", handler.is_timer() ? "timer" : "event", handler.name,
                       std::min(std::max(first.priority, second.priority), INT64_MAX - 1) + 1);
  };
  if (first.priority == second.priority && race.is_at_declared_priority)
    return fmt::format("say which runs last, with {} or {}", declared(first), declared(second));
  return "an event sent without delay takes on its sender's priority; give the one that should run last a 'priority' "
         "above that";
}

std::string race_text(const HandlerPair& pair) {
  const RaceExample& race = *pair.first;
  const auto& [first, second] = race.parties;
  const std::string who = first.handler == second.handler
                              ? fmt::format("two '{}' events", first.handler->name)
                              : fmt::format("'{}' and '{}'", first.handler->name, second.handler->name);
  return fmt::format(
      "{0}: race: {1} do not commute, in {2} of {3}\n"
      "  first in {4}, at time {5}:\n"
      "    {0}: {6}\n"
      "    {7}: {8}\n"
      "  in that order  {9}\n"
      "  in the other   {10}\n"
      "  hint: {11}\n",
      first.position, who, grouped(pair.races), counted(pair.tried, "tie"), race.entity, race.time, first.event,
      second.position, second.event, race.contrast.ours, race.contrast.theirs, hint_for(race));
}

std::string race_json(const HandlerPair& pair) {
  const RaceExample& race = *pair.first;
  const auto party = [](const RaceExample::Party& one) {
    return fmt::format(R"({{"handler": {}, "position": {}, "event": {}}})", json(one.handler->name), json(one.position),
                       json(one.event));
  };
  return fmt::format(
      R"({{"races": {}, "pairs": {}, "entity": {}, "time": {}, "first": {}, "second": {}, "in_order": {}, "swapped": {}}})",
      pair.races, pair.tried, json(race.entity), json(race.time), party(race.parties[0]), party(race.parties[1]),
      json(race.contrast.ours), json(race.contrast.theirs));
}

std::uint64_t sum_over(const RaceSurvey& survey, std::uint64_t HandlerPair::* count) {
  std::uint64_t sum = 0;
  for (const auto& [handlers, pair] : survey.pairs) sum += pair.*count;
  return sum;
}

std::string survey_text(const ModelInfo& model, const Study& study, const RaceSurvey& survey) {
  const std::uint64_t races = sum_over(survey, &HandlerPair::races);
  return fmt::format("{}: {} in {} of simultaneous events, over {} up to time {}", model.name,
                     races == 0 ? "no races" : counted(races, "race"),
                     counted(sum_over(survey, &HandlerPair::tried), "pair"), counted(study.events, "event"),
                     study.last_time);
}

std::string survey_json(const ModelInfo& model, const Study& study, const RaceSurvey& survey) {
  std::vector<std::string> groups;
  for (const auto& [handlers, pair] : survey.pairs) {
    if (pair.races != 0) groups.push_back("\n    " + race_json(pair));
  }
  return fmt::format(R"({{
  "model": {},
  "events": {},
  "pairs": {},
  "skipped": {},
  "races": {},
  "groups": [{}]
}}
)",
                     json(model.name), study.events, sum_over(survey, &HandlerPair::tried), survey.skipped,
                     sum_over(survey, &HandlerPair::races), fmt::join(groups, ","));
}

void note_what_was_left_out(const RaceSurvey& survey, bool quiet) {
  if (survey.skipped != 0) {
    std::fprintf(stderr, "note: %s looped or allocated too much in some order to be judged; the first is %s\n",
                 counted(survey.skipped, "more pair").c_str(), survey.first_skipped.c_str());
  }
  if (survey.crowds != 0 && !quiet) {
    std::fprintf(stderr, "note: in %s of many events at one entity, only near neighbours were paired\n",
                 counted(survey.crowds, "crowd").c_str());
  }
}

}  // namespace

ExitStatus find_races(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run) {
  refuse_shared_paths(model, run);
  std::optional<OutputFile> file;
  if (run.report) file.emplace(*run.report);
  RaceSurvey survey;
  Console console(run.quiet);
  const Study study =
      run_study(model, params, run, console, [&](const Crew& crew) { return make_race_finder(crew, survey); });

  for (const auto& [handlers, pair] : survey.pairs) {
    if (pair.races != 0) console.print(race_text(pair));
  }
  if (!run.quiet) console.print(survey_text(model, study, survey));
  console.flush();
  note_what_was_left_out(survey, run.quiet);
  if (file) {
    file->write(survey_json(model, study, survey));
    commit_together({&file}, study.status == ExitStatus::success);
  }
  if (!study.ending.empty()) std::fprintf(stderr, "%s\n", study.ending.c_str());
  const bool has_races = sum_over(survey, &HandlerPair::races) != 0;
  return has_races && study.status != ExitStatus::interrupted ? ExitStatus::findings : study.status;
}

}  // namespace ebb::detail
