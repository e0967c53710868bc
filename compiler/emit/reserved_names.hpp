#pragma once

#include <string_view>

namespace ebb::compiler {

/// Cannot name anything in generated code.
bool is_reserved(std::string_view name);
/// Has the shape of a macro, such as `NULL` or `M_PI`.
bool may_be_macro(std::string_view name);
/// Cannot name a namespace, because the C library has taken it.
bool is_global_name(std::string_view name);

}  // namespace ebb::compiler
