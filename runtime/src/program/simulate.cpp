#include <bit>
#include <cstdio>

#include "ebb/detail/worker/counters.hpp"
#include "memory/gauge.hpp"
#include "program/console.hpp"
#include "program/interrupts.hpp"
#include "program/modes.hpp"
#include "program/run_files.hpp"
#include "program/summary.hpp"

namespace ebb::detail {
ExitStatus simulate(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run) {
  Simulator simulator(
      model, params, run.simulation,
      {.tracing = run.trace ? Tracing::events : Tracing::off, .progress_seconds = run.html ? 0.001 : 0.1});
  // It lasts until the files have their names, so that a signal leaves no temporary one.
  const Interrupts interrupts(simulator);
  RunFiles files(model, run, simulator);
  const double until = run.until.value_or(simulator.default_until());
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
  whole ? files.commit() : files.commit_partial();
  return whole ? ExitStatus::success : ExitStatus::interrupted;
}

}  // namespace ebb::detail
