#pragma once

#include <functional>
#include <string>
#include <vector>

#include "verify/trial.hpp"

namespace ebb::detail {

/// The undo check, seeded schedules and real threads, in that order: the earlier a method, the better it explains a
/// failure. A method that the options name is added.
std::vector<Method> methods_to_verify(const Options& options);

/// Such as `timewarp, 2 threads`.
std::string describe(const Method& method);

struct Verdict {
  Outcome outcome;
  /// Empty if the outcome is the expected one. Otherwise it names the first event and field that differ, if it can.
  std::string difference;
};

/// `expected` is the sequential run's outcome.
Verdict verify(const Subject& subject, const Method& method, const Outcome& expected,
               const std::function<void(const Progress&)>& on_progress = {});

}  // namespace ebb::detail
