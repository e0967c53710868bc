#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ebb::lint {

/// How to parse one file.
struct Command {
  std::string file;
  std::string directory;
  std::vector<std::string> words;
  /// It was written for a build, and perhaps for another compiler.
  bool is_from_database = false;
};

struct Inputs {
  std::vector<std::string> files;
  /// The folder of a compilation database, or the file itself.
  std::string database;
  /// Those after `--`.
  std::optional<std::vector<std::string>> flags;
  std::vector<std::string> extra_flags;
};

/// Throws UsageError if a file or the database cannot be read.
std::vector<Command> commands_for(const Inputs& inputs, const std::string& executable);

}  // namespace ebb::lint
