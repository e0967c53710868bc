#pragma once

#include <span>

#include "lint/driver/commands.hpp"
#include "lint/program/settings.hpp"
#include "lint/report/finding.hpp"

namespace ebb::lint {

struct Options {
  Inputs inputs;
  Settings settings;
  std::vector<Check> disabled;
  /// The functions that the command line names. Those of a config file may be for other files.
  std::vector<std::string> expected_names;
  /// `text`, `json` or `sarif`.
  std::string format = "text";
  bool fix = false;
  unsigned jobs = 1;
};

/// Reads the arguments and the config file. Returns nothing after printing the help or the version. Throws UsageError.
std::optional<Options> parse_options(std::span<char*> arguments);

}  // namespace ebb::lint
