#pragma once

#include <string>

#include "ebb/detail/program/params.hpp"

namespace ebb::detail {

/// Replaces an input's rows with a CSV file's. Throws UsageError, with the line and column of what is wrong.
void load_table(const Param& input, const std::string& path);

}  // namespace ebb::detail
