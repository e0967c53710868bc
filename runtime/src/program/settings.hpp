// A model's parameters and inputs, as the command line gives them. All of this throws UsageError.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "program/command_line.hpp"

namespace ebb::detail {

/// For `--help`.
std::string describe(std::span<const Param> params);

/// Splits `name=value`. `shape` starts the message if it has no such form.
std::pair<const Param*, std::string_view> find_param(std::span<const Param> params, std::string_view setting,
                                                     std::string_view shape);

/// Sets the parameters, loads the inputs, and notes both in `run`.
void apply_settings(std::span<const Param> params, const std::vector<std::string>& values,
                    const std::vector<std::string>& inputs, RunOptions& run);

}  // namespace ebb::detail
