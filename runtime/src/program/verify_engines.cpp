#include <algorithm>
#include <csignal>
#include <cstdio>
#include <functional>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "engine/team.hpp"
#include "program/console.hpp"
#include "program/figures.hpp"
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

/// Runs one subject in every way, and prints a row for each. It stops at the first failure.
class Verifier {
 public:
  Verifier(Subject subject, const RunOptions& run) : subject_(std::move(subject)), run_(run), console_(run.quiet) {}

  ExitStatus verify_all() {
    run_reference();
    if (!verify_each(methods_to_verify(run_.simulation))) return ExitStatus::findings;
    if (std::ranges::any_of(subject_.model->entities, &EntityInfo::has_noncore) &&
        !(verify_restore() && verify_each(approximate_methods(run_.simulation))))
      return ExitStatus::findings;
    say(fmt::format("{}: verified: every {}run ends with {}", subject_.model->name, is_exact_ ? "" : "precise ",
                    ending_of(expected_)));
    if (expected_.fault.empty()) return ExitStatus::success;
    say_always(expected_.fault);
    return ExitStatus::fault;
  }

 private:
  void run_reference() {
    Trial reference(subject_, {});
    show_ = [this, until = reference.until()](const Progress& progress) { console_.show(progress, until); };
    reference.simulator().on_progress(show_);
    expected_ = reference.finish();
    say(row("sequential",
            fmt::format("{}, after {}", ending_of(expected_), counted(expected_.counters.committed, "event"))));
  }

  bool verify_each(const std::vector<Method>& methods) {
    for (const Method& method : methods) {
      if (method.engine == Engine::null_message && !expected_.has_lookahead) {
        say(row(describe(method), "not run: the model has no lookahead"));
        continue;
      }
      const Verdict verdict = (is_exact_ ? verify : verify_inexact)(subject_, method, expected_, show_);
      if (!verdict.difference.empty()) return fail(describe(method), verdict.difference);
      say(row(describe(method), result_of(verdict.outcome, expected_)));
    }
    return true;
  }

  bool verify_restore() try {
    const std::string inexact = first_inexact_restore(subject_, show_);
    is_exact_ = inexact.empty();
    say(row("restore", is_exact_ ? "exact: it rebuilds just what was dropped" : "not exact: " + inexact));
    return true;
  } catch (const Mismatch& mismatch) {
    return fail("restore", mismatch.what());
  }

  bool fail(const std::string& check, const std::string& why) {
    say_always(fmt::format("{}: verification failed ({}):\n  {}", subject_.model->name, check, why));
    return false;
  }

  void say(const std::string& line) {
    if (!run_.quiet) say_always(line);
  }

  void say_always(const std::string& line) {
    console_.flush();
    std::fprintf(stderr, "%s\n", line.c_str());
  }

  const Subject subject_;
  const RunOptions& run_;
  Console console_;
  std::function<void(const Progress&)> show_;
  Outcome expected_;
  /// Until `restore` is found to rebuild something else, every run must have the expected result.
  bool is_exact_ = true;
};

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

  const Options& options = run.simulation;
  return Verifier({&model, params, options.seed, run.until, options.memory_limit, options.ties, options.tie_seed}, run)
      .verify_all();
}

}  // namespace ebb::detail
