#pragma once

#include "diagnostics/diagnostics.hpp"
#include "lex/token.hpp"

namespace ebb::compiler {

Tokens lex(const SourceFile& file, Diagnostics& diagnostics);

}  // namespace ebb::compiler
