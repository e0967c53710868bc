// What to say about a name that is not Ebb's, or is used as other languages would use it.
#pragma once

#include <string_view>

#include "diagnostics/diagnostics.hpp"
#include "model/type.hpp"

namespace ebb::compiler {

/// `what` is such as `value`, `function` or `type`. Advice replaces a guess at the spelling.
void advise_on_name(Diagnostic& diagnostic, std::string_view what, std::string_view name);
/// For a field or method that the type lacks.
void advise_on_member(Diagnostic& diagnostic, const Type& receiver, std::string_view name);
/// Says how a name of the model's is used. `actual` is as Namespace::describe gives it.
void advise_on_use(Diagnostic& diagnostic, std::string_view actual, std::string_view what, std::string_view name);
void advise_on_conversion(Diagnostic& diagnostic, const Type& found, const Type& wanted);

}  // namespace ebb::compiler
