#pragma once

#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// Moves each step of the setup after those that work out what it reads, and otherwise keeps their order.
void order_setup(Model& model, Diagnostics& diagnostics);

}  // namespace ebb::compiler
