#include <atomic>
#include <csignal>
#include <cstdio>

#include "ebb/detail/worker/counters.hpp"
#include "memory/gauge.hpp"
#include "program/console.hpp"
#include "program/modes.hpp"
#include "program/run_files.hpp"
#include "program/summary.hpp"

namespace ebb::detail {
namespace {

/// While it lives, SIGINT and SIGTERM cancel the simulation. A second one ends the process.
class Interrupts {
 public:
  explicit Interrupts(Simulator& simulator) {
    target = &simulator;
    struct sigaction action{};
    action.sa_handler = [](int) { target.load()->cancel(); };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
  }
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  ~Interrupts() {
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
  }

 private:
  static inline std::atomic<Simulator*> target = nullptr;
};

}  // namespace

ExitStatus simulate(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run) {
  Simulator simulator(model, params, run.simulation, {.tracing = run.trace ? Tracing::events : Tracing::off});
  // It lasts until the files have their names, so that a signal leaves no temporary one.
  const Interrupts interrupts(simulator);
  RunFiles files(model, run, simulator);
  const double until = run.until.value_or(simulator.default_until());
  Console console(run.quiet);
  if (!run.verify) simulator.on_print([&](std::string_view line) { console.print(line); });
  simulator.on_progress([&](const Progress& progress) { console.show(progress, until); });

  Report report;
  try {
    simulator.run_until(until);
    report = simulator.finish();
  } catch (const Fault& fault) {
    console.flush();
    if (!run.verify) std::fprintf(stderr, "%s\n", fault.what());
    if (simulator.counters().approximate_rollbacks != 0)
      std::fputs("note: a rollback was approximate, so this may not happen with '--rollback precise'\n", stderr);
    files.commit_partial();
    return ExitStatus::fault;
  } catch (const MemoryExhausted& error) {
    console.flush();
    files.commit_partial();
    throw error.with("'--memory-limit SIZE' sets the limit");
  }
  console.flush();
  const bool whole = report.stop_reason != StopReason::interrupted;
  if (!run.quiet || !whole)
    std::fputs((run.quiet ? ending_text(model.name, report) : summary_text(model.name, report)).c_str(), stderr);
  files.add_report(summary_json(model.name, run.simulation.seed, report));
  whole ? files.commit() : files.commit_partial();
  return whole ? ExitStatus::success : ExitStatus::interrupted;
}

}  // namespace ebb::detail
