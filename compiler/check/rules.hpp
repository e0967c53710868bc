#pragma once

#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// The rules that depend on what called functions do. It also puts the setup's steps in an order that works.
void check_rules(Model& model, Diagnostics& diagnostics);

}  // namespace ebb::compiler
