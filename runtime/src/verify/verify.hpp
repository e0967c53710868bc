#pragma once

#include <functional>
#include <string>
#include <vector>

#include "verify/trial.hpp"

namespace ebb::detail {

/// The undo check, seeded schedules and real threads, in that order: the earlier a method, the better it explains a
/// failure. Every engine is among them. `options.threads` adds a run of Time Warp, and sizes that of `options.engine`.
std::vector<Method> methods_to_verify(const Options& options);

/// For a model with non-core state.
std::vector<Method> approximate_methods(const Options& options);

/// Such as `timewarp, 2 threads`.
std::string describe(const Method& method);

struct Verdict {
  Outcome outcome;
  /// Empty if the outcome is the expected one. Otherwise it names the first event and field that differ, if it can.
  std::string difference;
};

/// Empty if `restore` always rebuilds exactly what was dropped, and otherwise where it first does not. Throws Mismatch
/// if it faults.
std::string first_inexact_restore(const Subject& subject, const std::function<void(const Progress&)>& on_progress = {});

/// Its result may be any, but each rollback must leave the core exact, and no fault may be new.
Verdict verify_inexact(const Subject& subject, const Method& method, const Outcome& precise,
                       const std::function<void(const Progress&)>& on_progress = {});

/// `expected` is the sequential run's outcome.
Verdict verify(const Subject& subject, const Method& method, const Outcome& expected,
               const std::function<void(const Progress&)>& on_progress = {});

}  // namespace ebb::detail
