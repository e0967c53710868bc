#pragma once

#include "diagnostics/diagnostics.hpp"
#include "lex/token.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

SyntaxTree parse(Tokens tokens, Diagnostics& diagnostics);

}  // namespace ebb::compiler
