#pragma once

#include <string>
#include <vector>

#include "format/pieces.hpp"

namespace ebb::compiler {

/// Breaks and indents the lines.
std::string lay_out(std::vector<Piece> pieces);

}  // namespace ebb::compiler
