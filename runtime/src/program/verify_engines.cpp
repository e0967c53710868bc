#include <csignal>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

#include "engine/team.hpp"
#include "program/console.hpp"
#include "program/modes.hpp"
#include "verify/verify.hpp"

namespace ebb::detail {
namespace {

std::string ending_of(const Outcome& outcome) {
  return outcome.fault.empty() ? "digest " + outcome.report.digest : "a fault";
}

}  // namespace

ExitStatus verify_engines(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run) {
  check_options(run.simulation);
  if (run.out || run.report || run.trace) {
    RunOptions writing = run;
    writing.quiet = true;
    if (simulate(model, params, writing) == ExitStatus::interrupted) return ExitStatus::interrupted;
  }
  // From here on nothing is written, so nothing need be finished.
  for (const int signal : {SIGINT, SIGTERM})
    std::signal(signal, [](int) { _exit(static_cast<int>(ExitStatus::interrupted)); });

  Console console(run.quiet);
  const auto say = [&](const std::string& line, bool always = false) {
    console.flush();
    if (always || !run.quiet) std::fprintf(stderr, "%s\n", line.c_str());
  };
  const Subject subject{&model, params, run.simulation.seed, run.until, run.simulation.memory_limit};
  std::optional<Trial> reference(std::in_place, subject, Method{});
  const auto show = [&, until = reference->until()](const Progress& progress) { console.show(progress, until); };
  reference->simulator().on_progress(show);
  const Outcome expected = reference->finish();
  reference.reset();
  say(fmt::format("  {:<28} {}, after {} events", "sequential", ending_of(expected),
                  grouped(expected.counters.committed)));

  for (const Method& method : methods_to_verify(run.simulation)) {
    const Verdict verdict = verify(subject, method, expected, show);
    if (!verdict.difference.empty()) {
      say(fmt::format("{}: verification failed ({}):\n  {}", model.name, describe(method), verdict.difference), true);
      return ExitStatus::failed_verification;
    }
    say(fmt::format("  {:<28} the same, with {} undone", describe(method),
                    grouped(verdict.outcome.counters.rolled_back)));
  }
  say(fmt::format("{}: verified: every run ends with {}", model.name, ending_of(expected)));
  if (expected.fault.empty()) return ExitStatus::success;
  say(expected.fault, true);
  return ExitStatus::fault;
}

}  // namespace ebb::detail
