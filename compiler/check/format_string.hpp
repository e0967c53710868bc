#pragma once

#include <span>
#include <string>

#include "model/node.hpp"

namespace ebb::compiler {

/// What is wrong with the pattern for these arguments, or nothing.
std::string format_mistake(const std::string& pattern, std::span<const Node> arguments);

}  // namespace ebb::compiler
