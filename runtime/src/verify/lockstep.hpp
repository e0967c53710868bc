#pragma once

#include <string>

#include "verify/trial.hpp"

namespace ebb::detail {

/// Runs the subject by the method and sequentially, side by side, and compares each committed event and the state that
/// it left. Describes the first difference, or returns nothing. Memory does not grow with the length of the run.
std::string first_divergence(const Subject& subject, Method method);

}  // namespace ebb::detail
