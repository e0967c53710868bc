#pragma once

#include "diagnostics/budget.hpp"
#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// Evaluates a constant expression, giving the bits that it would have at run time. What remains is a literal, or a
/// record or list of literals and other constants. What would be a fault is an error, and gives a failed node.
Node fold(const Node& expression, const Model& model, Diagnostics& diagnostics, Budget& budget);

/// As `fold`, but it never gives the name of a constant.
Node fold_open(const Node& expression, const Model& model, Diagnostics& diagnostics, Budget& budget);

}  // namespace ebb::compiler
