#pragma once

#include <string_view>

#include "diagnostics/diagnostics.hpp"

namespace ebb::tool {

/// To standard output. Throws ResourceError.
void print(std::string_view text);

/// As text on standard error, in colour if that suits it.
void show(const compiler::Diagnostics& diagnostics, const compiler::Sources& sources);

void show_error(std::string_view message);

}  // namespace ebb::tool
