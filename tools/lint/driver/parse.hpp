#pragma once

#include "lint/driver/commands.hpp"
#include "lint/program/facts.hpp"
#include "lint/program/settings.hpp"

namespace ebb::lint {

/// Parses and checks each file, `jobs` at a time. What does not compile gives findings of `Check::compile`.
std::vector<Facts> check_files(const std::vector<Command>& commands, const Settings& settings, unsigned jobs);

}  // namespace ebb::lint
