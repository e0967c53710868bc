// Users' text, made harmless in C++.
#pragma once

#include <string>
#include <string_view>

#include "emit/writer.hpp"
#include "source/sources.hpp"

namespace ebb::compiler {

/// A string literal with exactly these bytes, whatever the C++ compiler's character set.
std::string string_literal(std::string_view text);
/// One line that cannot end, continue or reorder a `//` comment.
std::string commented(std::string_view text);
/// Source, on one short line.
std::string excerpt(Span span);
void write_doc(Writer& out, std::string_view doc);

}  // namespace ebb::compiler
