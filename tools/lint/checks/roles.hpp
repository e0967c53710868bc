#pragma once

#include "lint/checks/source.hpp"

namespace ebb::lint {

/// Finds the handlers and the `extern fn`s, from tables, signatures, annotations and settings.
void find_roles(Functions& functions, const Settings& settings, const Source& source, Facts& facts);

/// The message parameter, if the function has the signature of a ROSS handler.
const clang::ParmVarDecl* ross_message_of(const clang::FunctionDecl& function);

}  // namespace ebb::lint
