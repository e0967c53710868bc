#pragma once

#include "lint/report/files.hpp"

namespace ebb::lint {

/// Drops the findings that a comment silences, in the ways that clang-tidy's do. A compile error cannot be silenced.
void drop_suppressed(std::vector<Finding>& findings, Files& files);

}  // namespace ebb::lint
