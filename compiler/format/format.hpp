#pragma once

#include <optional>
#include <string>

#include "diagnostics/diagnostics.hpp"
#include "source/sources.hpp"

namespace ebb::compiler {

/// The same tokens and comments in the one layout. Nothing if it reports an error: the file need not check, but it must
/// parse, and its encoding must be certain.
std::optional<std::string> format_source(const SourceFile& file, Diagnostics& diagnostics);

}  // namespace ebb::compiler
