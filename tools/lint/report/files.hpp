#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "lint/report/finding.hpp"

namespace ebb::lint {

/// Counted from 1. Columns count characters.
struct Position {
  unsigned line = 1;
  unsigned column = 1;
  /// The line, up to here and from here on.
  std::string_view before{};
  std::string_view after{};
};

/// The text of the files that findings name, each read once.
class Files {
 public:
  /// Empty if it cannot be read.
  const std::string& text(const std::string& file) { return load(file).text; }
  Position position(const std::string& file, unsigned offset);

 private:
  struct File {
    std::string text;
    std::vector<unsigned> line_starts;
  };

  const File& load(const std::string& file);

  std::map<std::string, File> files_;
};

/// Relative to the current folder, if it is inside that.
std::string shown_path(const std::string& file);

/// The new text of each file that has a fix.
std::map<std::string, std::string> fixed_texts(const std::vector<Finding>& findings, Files& files);
/// All or nothing, and with the file's own permissions. Throws ResourceError.
void replace_file(const std::string& file, const std::string& text);

}  // namespace ebb::lint
