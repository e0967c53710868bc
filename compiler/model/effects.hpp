#pragma once

#include <vector>

#include "diagnostics/budget.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// Sets every function's `effects` and `is_recursive`. The budget pays for each effect that a call brings with it.
void summarise_effects(Model& model, Budget& budget);

/// The functions in groups that call each other, each group after all that it calls.
std::vector<std::vector<std::size_t>> call_groups(const Model& model);

/// What this node does itself or through the function that it calls, apart from its operands.
std::vector<Path> writes_of(const Node& node, const Model& model);
unsigned flags_of(const Node& node, const Model& model);

/// Of the node and its operands.
Effects effects_of(const Node& node, const Model& model);

}  // namespace ebb::compiler
