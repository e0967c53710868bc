#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "ebb/detail/program/params.hpp"
#include "ebb/options.hpp"

namespace ebb::detail {

struct RunOptions {
  Options simulation;
  std::optional<double> until;
  std::optional<std::filesystem::path> out;
  std::optional<std::filesystem::path> report;
  std::optional<std::filesystem::path> trace;
  std::vector<std::filesystem::path> inputs;
  bool verify = false;
  bool quiet = false;
  /// Set if the user asked for it, in which case nothing runs.
  std::string help;
};

/// Also sets the parameters and loads the inputs. Throws UsageError.
RunOptions parse_command_line(const char* model, const char* doc, std::span<const Param> params, int argc,
                              const char* const* argv);

}  // namespace ebb::detail
