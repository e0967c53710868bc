#pragma once

#include <memory>

#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

/// Null if this or an earlier phase reported an error.
std::unique_ptr<Model> check(const SyntaxTree& tree, Diagnostics& diagnostics);

}  // namespace ebb::compiler
