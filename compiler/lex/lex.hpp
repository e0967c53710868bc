#pragma once

#include "diagnostics/diagnostics.hpp"
#include "lex/token.hpp"

namespace ebb::compiler {

/// The tokens of a model's earlier files count towards the limit.
Tokens lex(const SourceFile& file, Diagnostics& diagnostics, std::size_t earlier_tokens = 0);

}  // namespace ebb::compiler
