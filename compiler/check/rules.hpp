#pragma once

#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// Reports unless the place can be changed.
void require_mutable(const Node& place, const Function& function, Diagnostics& diagnostics);

/// The rules that depend on what called functions do.
void check_rules(const Model& model, Diagnostics& diagnostics);

}  // namespace ebb::compiler
