// `ebb explore`.
#include <algorithm>
#include <cstdio>
#include <set>

#include <fmt/core.h>

#include "engine/team.hpp"
#include "program/console.hpp"
#include "program/explore/findings.hpp"
#include "program/run_files.hpp"

namespace ebb::detail {
namespace {

RunResult replicate(const ModelInfo& model, const std::shared_ptr<const void>& params, const Options& options,
                    std::optional<double> until) try {
  Simulator simulator(model, params, options);
  simulator.run_until(until.value_or(simulator.default_until()));
  const Report report = simulator.finish();
  RunResult result{ExitStatus::success, report.digest};
  for (const Stat& stat : report.stats)
    result.values.push_back(stat.kind == StatKind::counter ? static_cast<double>(stat.total) : stat.mean);
  return result;
} catch (const UsageError& error) {
  return {ExitStatus::bad_usage, error.what()};
} catch (const Fault& fault) {
  return {ExitStatus::fault, fault.what()};
} catch (const ResourceError& error) {
  return {ExitStatus::resource_limit, error.what()};
}

void show_failures(const Findings& findings, const Plan& plan) {
  constexpr std::size_t shown_max = 20;
  const std::vector<std::size_t>& failures = findings.failures();
  std::size_t shown = 0;
  std::set<std::string> refusals;  // Bad usage would be the same for every seed.
  for (const std::size_t run : failures) {
    const RunResult& result = findings.result(run);
    if (shown == shown_max || (result.status == ExitStatus::bad_usage && !refusals.insert(result.text).second))
      continue;
    std::fprintf(stderr, "a run failed: %s\n  to repeat it: %s\n", result.text.c_str(), plan.command_for(run).c_str());
    ++shown;
  }
  if (failures.size() > shown) {
    std::fprintf(stderr, "%s failed too; --runs FILE lists them all\n",
                 counted(failures.size() - shown, "more run").c_str());
  }
}

}  // namespace

ExitStatus explore(const ModelInfo& model, const std::shared_ptr<const void>& params, std::span<const Param> settable,
                   const RunOptions& run) {
  check_options(run.simulation);
  if (model.stats.empty()) throw UsageError("the model declares no 'stat', so there is nothing to estimate");
  const Plan plan(settable, run);
  refuse_shared_paths(model, run);
  std::optional<OutputFile> summary;
  std::optional<OutputFile> runs;
  std::optional<OutputFile> page;
  if (run.explore.csv) summary.emplace(*run.explore.csv);
  if (run.explore.runs) runs.emplace(*run.explore.runs);
  if (run.html) page.emplace(*run.html);

  // Whole runs side by side use the processors better than threads within one, so those get only what is left over.
  const unsigned processors = available_processors();
  const unsigned threads = run.simulation.threads;
  const auto jobs = static_cast<unsigned>(std::min<std::size_t>(
      run.explore.jobs != 0 ? run.explore.jobs : std::max(1U, processors / std::max(threads, 1U)), plan.runs()));
  const std::uint64_t memory_share = MemoryGauge(0).headroom() / jobs;
  const auto make_run = [&](std::size_t number) {
    plan.apply(number);
    Options options = plan.options_of(number);
    if (threads == 0 && jobs > 1 && options.engine != Engine::sequential)
      options.threads = options.engine == Engine::automatic ? 1 : std::max(1U, processors / jobs);
    if (options.memory_limit == 0) options.memory_limit = memory_share;
    return replicate(model, params, options, run.until);
  };
  Console console(run.quiet);
  const auto show = [&](std::size_t done) { console.show(grouped(done) + " of " + counted(plan.runs(), "run")); };
  const Findings findings(model, plan, run_in_processes({plan.runs(), jobs, model.stats.size(), make_run, show}));

  console.print(findings.heading() + "\n" + aligned(findings.table(), plan.sweeps.size() + 1));
  console.flush();
  show_failures(findings, plan);
  if (!run.quiet && plan.tie_seeds == 1 && run.simulation.ties == Ties::payload)
    std::fputs("note: '--tie-seeds 5' would show how much of the spread comes from tie order\n", stderr);
  if (summary) summary->write(findings.summary_csv());
  if (runs) runs->write(findings.runs_csv());
  if (page) page->write(findings.page());
  commit_together({&summary, &runs, &page}, findings.is_complete());
  if (!findings.is_complete()) return ExitStatus::interrupted;
  return findings.failures().empty() ? ExitStatus::success : findings.result(findings.failures().front()).status;
}

}  // namespace ebb::detail
