#pragma once

#include <memory>

#include "diagnostics/diagnostics.hpp"
#include "load/load.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// Null if this or an earlier phase reported an error.
std::unique_ptr<Model> check(const Program& program, const Sources& sources, Diagnostics& diagnostics);

}  // namespace ebb::compiler
