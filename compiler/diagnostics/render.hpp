#pragma once

#include <string>

#include "diagnostics/diagnostics.hpp"

namespace ebb::compiler {

/// `file:line:column: error: text [name]`, with the source line, a caret and notes.
std::string render_text(const Diagnostics& diagnostics, const Sources& sources, bool colour);
/// One JSON array.
std::string render_json(const Diagnostics& diagnostics, const Sources& sources);

}  // namespace ebb::compiler
