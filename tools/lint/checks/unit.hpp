#pragma once

#include "lint/program/facts.hpp"
#include "lint/program/settings.hpp"

namespace clang {
class ASTContext;
}

namespace ebb::lint {

/// Runs every check on a translation unit that has compiled.
Facts check_unit(clang::ASTContext& context, const Settings& settings);

}  // namespace ebb::lint
