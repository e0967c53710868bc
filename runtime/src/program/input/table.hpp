#pragma once

#include <string>

#include "ebb/detail/program/params.hpp"

namespace ebb::detail {

/// Appends the rows of a CSV file to an input. Throws UsageError, with the line and column of what is wrong.
void load_table(const Param& input, const std::string& path);

}  // namespace ebb::detail
