#pragma once

#include <cstddef>
#include <string>

#include "emit/expressions.hpp"

namespace ebb::compiler {

/// The head of a function's forward code, which names its parameters in `code`. It is a template if it journals.
std::string forward_signature(const Symbols& symbols, std::size_t function, const std::string& name,
                              ExpressionWriter& code);
std::string reverse_signature(const Symbols& symbols, std::size_t function, const std::string& name,
                              ExpressionWriter& code);
bool is_template(const Symbols& symbols, std::size_t function);

void write_forward(Writer& out, const Symbols& symbols, std::size_t function);
void write_reverse(Writer& out, const Symbols& symbols, std::size_t function);

}  // namespace ebb::compiler
