#include "verify/verify.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "verify/lockstep.hpp"
#include "verify/restore_check.hpp"
#include "verify/undo_check.hpp"

namespace ebb::detail {
namespace {

Outcome outcome_of(const Subject& subject, const Method& method,
                   const std::function<void(const Progress&)>& on_progress) {
  Trial trial(subject, method);
  trial.simulator().on_progress(on_progress);
  return trial.finish();
}

}  // namespace

std::vector<Method> methods_to_verify(const Options& options) {
  std::vector<Method> methods{{.harness = {.make_protocol = make_undo_check}}};
  for (const unsigned workers : {2U, 3U, 7U}) methods.push_back({Engine::timewarp, workers, options.seed + workers});
  for (const StateSaving saving : {StateSaving::checkpoint, StateSaving::automatic})
    methods.push_back({Engine::timewarp, 3, options.seed, {}, saving});
  constexpr std::array others{Engine::conservative, Engine::null_message, Engine::racer, Engine::hybrid};
  for (const Engine engine : others) methods.push_back({engine, engine == Engine::hybrid ? 4U : 3U, options.seed});
  const unsigned processors = std::min(available_processors(), threads_max);
  std::vector<unsigned> counts{1, 2, 3, 4, processors, options.threads};
  std::erase(counts, 0);
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  for (const unsigned threads : counts) methods.push_back({Engine::timewarp, threads});
  methods.push_back({.engine = Engine::timewarp, .threads = 2, .state_saving = StateSaving::checkpoint});
  for (const Engine engine : others)
    methods.push_back({engine, engine == options.engine && options.threads != 0 ? options.threads : 2});
  methods.push_back({.engine = Engine::automatic, .state_saving = StateSaving::automatic});
  return methods;
}

std::vector<Method> approximate_methods(const Options& options) {
  return {{Engine::timewarp, 3, options.seed, {}, StateSaving::reverse, Rollback::approximate},
          {Engine::timewarp, 3, options.seed, {}, StateSaving::checkpoint, Rollback::approximate},
          {Engine::timewarp, 2, options.seed, {}, StateSaving::automatic, Rollback::automatic}};
}

std::string describe(const Method& method) {
  if (method.harness.make_protocol) return "undo check";
  if (method.threads == 0) return std::string(name(method.engine));
  std::string text = method.schedule ? fmt::format("{}, {} workers, seeded", name(method.engine), method.threads)
                                     : fmt::format("{}, {} thread{}", name(method.engine), method.threads,
                                                   method.threads == 1 ? "" : "s");
  if (method.state_saving != StateSaving::reverse)
    text += method.state_saving == StateSaving::checkpoint ? ", checkpoint" : ", auto saving";
  if (method.rollback != Rollback::precise)
    text += method.rollback == Rollback::approximate ? ", approximate" : ", auto rollback";
  return text;
}

std::string first_inexact_restore(const Subject& subject, const std::function<void(const Progress&)>& on_progress) try {
  outcome_of(subject, {.harness = {.make_protocol = make_restore_check}}, on_progress);
  return "";
} catch (const InexactRestore& inexact) {
  return inexact.what();
}

Verdict verify_inexact(const Subject& subject, const Method& method, const Outcome& precise,
                       const std::function<void(const Progress&)>& on_progress) try {
  const Outcome outcome = outcome_of(subject, method, on_progress);
  const bool is_new = precise.fault.empty() && !outcome.fault.empty();
  return {outcome, is_new ? outcome.fault +
                                "\n  no precise run has this fault: does restore rebuild all that the handlers rely on?"
                          : ""};
} catch (const Mismatch& mismatch) {
  return {{}, mismatch.what()};
}

Verdict verify(const Subject& subject, const Method& method, const Outcome& expected,
               const std::function<void(const Progress&)>& on_progress) {
  Verdict verdict;
  try {
    verdict.outcome = outcome_of(subject, method, on_progress);
  } catch (const Mismatch& mismatch) {
    return {{}, mismatch.what()};
  }
  verdict.difference = disagreement(verdict.outcome, expected);
  if (verdict.difference.empty()) return verdict;
  // Tracing is slow, so it waits for a reason. Threads may then take another course, in which nothing goes wrong.
  std::string cause;
  for (int attempt = 0; attempt < 3 && cause.empty(); ++attempt) cause = first_divergence(subject, method);
  verdict.difference += "\n  " + (cause.empty() ? "no event differed when it was run again" : cause);
  return verdict;
}

}  // namespace ebb::detail
