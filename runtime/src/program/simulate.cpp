#include <bit>
#include <cstdio>

#include <fmt/core.h>

#include "ebb/detail/worker/counters.hpp"
#include "memory/gauge.hpp"
#include "program/console.hpp"
#include "program/interrupts.hpp"
#include "program/launch.hpp"
#include "program/modes.hpp"
#include "program/run_files.hpp"
#include "program/summary.hpp"

namespace ebb::detail {
namespace {

// Rank 0 hears of whatever goes wrong here, and gives all ranks its status.
ExitStatus simulate_silently(Simulator& simulator, double until) {
  simulator.run_until(until);
  simulator.finish();
  return ExitStatus::success;
}

}  // namespace

ExitStatus simulate(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run,
                    Harness harness) {
  harness.tracing = run.trace ? Tracing::events : Tracing::off;
  if (run.html) harness.progress_seconds = 0.001;
  harness.terms = [&run, of_params = harness.terms] {
    std::vector<Term> terms = of_params();
    terms.push_back({"--until", run.until ? fmt::format("{}", *run.until) : "none"});
    return terms;
  };
  Simulator simulator(model, params, run.simulation, harness);
  // It lasts until the files have their names, so that a signal leaves no temporary one. The death of another rank
  // would take rank 0 with it.
  const Interrupts interrupts(simulator, !is_spokesman(harness));
  const double until = run.until.value_or(simulator.default_until());
  if (!is_spokesman(harness)) return simulate_silently(simulator, until);
  RunFiles files(model, run, simulator);
  Console console(run.quiet);
  if (run.task == Task::run) simulator.on_print([&](std::string_view line) { console.print(line); });
  simulator.on_progress([&](const Progress& progress) {
    console.show(progress, until);
    files.add_progress(progress);
  });

  Report report;
  try {
    simulator.run_until(until);
    report = simulator.finish();
  } catch (const Fault& fault) {
    console.flush();
    if (run.task == Task::run) std::fprintf(stderr, "%s\n", fault.what());
    if (simulator.counters().approximate_rollbacks != 0)
      std::fputs("note: a rollback was approximate, so this may not happen with '--rollback precise'\n", stderr);
    const Counters counters = simulator.counters();
    files.add_progress({std::bit_cast<double>(counters.last_time_bits), counters.committed, counters.rolled_back});
    files.add_failure(fault.what());
    files.commit_partial();
    return ExitStatus::fault;
  } catch (const MemoryExhausted& error) {
    console.flush();
    files.add_failure(error.what());
    files.commit_partial();
    throw error.with("'--memory-limit SIZE' sets the limit");
  }
  console.flush();
  const bool whole = report.stop_reason != StopReason::interrupted;
  if (!run.quiet || !whole)
    std::fputs((run.quiet ? ending_text(model.name, report) : summary_text(model.name, run.simulation, report)).c_str(),
               stderr);
  files.add_report(report);
  // A job that is being killed may lose its messages, so then the names must tell.
  whole ? files.commit() : files.commit_partial(harness.link != nullptr);
  return whole ? ExitStatus::success : ExitStatus::interrupted;
}

}  // namespace ebb::detail
