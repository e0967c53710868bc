#include <algorithm>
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

std::string row(const std::string& method, const std::string& result) {
  return fmt::format("  {:<56} {}", method, result);
}

std::string result_of(const Outcome& outcome, const Outcome& expected) {
  const Counters& counters = outcome.counters;
  return fmt::format(
      "{}, with {} undone{}", disagreement(outcome, expected).empty() ? "the same" : "another result",
      grouped(counters.rolled_back),
      counters.approximate_rollbacks != 0 ? " and " + grouped(counters.approximate_rollbacks) + " restored" : "");
}

}  // namespace

ExitStatus verify_engines(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run) {
  check_options(run.simulation);
  if (run.out || run.report || run.trace || run.html) {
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
  const Subject subject{&model,
                        params,
                        run.simulation.seed,
                        run.until,
                        run.simulation.memory_limit,
                        run.simulation.ties,
                        run.simulation.tie_seed};
  std::optional<Trial> reference(std::in_place, subject, Method{});
  const auto show = [&, until = reference->until()](const Progress& progress) { console.show(progress, until); };
  reference->simulator().on_progress(show);
  const Outcome expected = reference->finish();
  reference.reset();
  say(row("sequential", fmt::format("{}, after {} events", ending_of(expected), grouped(expected.counters.committed))));

  const auto fail = [&](const std::string& check, const std::string& why) {
    say(fmt::format("{}: verification failed ({}):\n  {}", model.name, check, why), true);
    return ExitStatus::findings;
  };
  for (const Method& method : methods_to_verify(run.simulation)) {
    if (method.engine == Engine::null_message && !expected.has_lookahead) {
      say(row(describe(method), "not run: the model has no lookahead"));
      continue;
    }
    const Verdict verdict = verify(subject, method, expected, show);
    if (!verdict.difference.empty()) return fail(describe(method), verdict.difference);
    say(row(describe(method), result_of(verdict.outcome, expected)));
  }
  std::string inexact;
  if (std::ranges::any_of(model.entities, &EntityInfo::has_noncore)) {
    try {
      inexact = first_inexact_restore(subject, show);
    } catch (const Mismatch& mismatch) {
      return fail("restore", mismatch.what());
    }
    say(row("restore", inexact.empty() ? "exact: it rebuilds just what was dropped" : "not exact: " + inexact));
    for (const Method& method : approximate_methods(run.simulation)) {
      const Verdict verdict = (inexact.empty() ? verify : verify_inexact)(subject, method, expected, show);
      if (!verdict.difference.empty()) return fail(describe(method), verdict.difference);
      say(row(describe(method), result_of(verdict.outcome, expected)));
    }
  }
  say(fmt::format("{}: verified: every {}run ends with {}", model.name, inexact.empty() ? "" : "precise ",
                  ending_of(expected)));
  if (expected.fault.empty()) return ExitStatus::success;
  say(expected.fault, true);
  return ExitStatus::fault;
}

}  // namespace ebb::detail
