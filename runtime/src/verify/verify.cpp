#include "verify/verify.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "verify/lockstep.hpp"
#include "verify/undo_check.hpp"

namespace ebb::detail {

std::vector<Method> methods_to_verify(const Options& options) {
  std::vector<Method> methods{{.harness = {.make_protocol = make_undo_check}}};
  for (const unsigned workers : {2U, 3U, 7U}) methods.push_back({Engine::timewarp, workers, options.seed + workers});
  const unsigned processors = std::min(available_processors(), threads_max);
  std::vector<unsigned> counts{1, 2, 3, 4, processors, options.threads};
  std::erase(counts, 0);
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  for (const unsigned threads : counts) methods.push_back({Engine::timewarp, threads});
  methods.push_back({Engine::automatic});
  return methods;
}

std::string describe(const Method& method) {
  if (method.harness.make_protocol == make_undo_check) return "undo check";
  if (method.threads == 0) return std::string(name(method.engine));
  if (method.schedule) return fmt::format("{}, {} workers, seeded", name(method.engine), method.threads);
  return fmt::format("{}, {} thread{}", name(method.engine), method.threads, method.threads == 1 ? "" : "s");
}

Verdict verify(const Subject& subject, const Method& method, const Outcome& expected,
               const std::function<void(const Progress&)>& on_progress) {
  Verdict verdict;
  try {
    Trial trial(subject, method);
    trial.simulator().on_progress(on_progress);
    verdict.outcome = trial.finish();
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
