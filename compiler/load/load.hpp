#pragma once

#include <cstddef>
#include <deque>
#include <filesystem>
#include <map>
#include <string_view>
#include <vector>

#include "diagnostics/diagnostics.hpp"
#include "model/module.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

struct Unit {
  Module module;
  /// As it was opened. Empty for a standard module.
  std::filesystem::path path;
  /// The name in the import that first led to it.
  Span named_at;
  SyntaxTree tree = {};
  /// The unit of each import that succeeded.
  std::map<const Syntax*, std::size_t> imports = {};
};

/// A main file and all that it imports.
struct Program {
  /// Numbered as the sources are, so the main file is first.
  std::deque<Unit> units;
  /// Each comes after those that it imports, as far as cycles allow.
  std::vector<std::size_t> order;
};

/// Parses `bytes`, and reads the files that it imports from beside `path`.
Program load(std::string_view path, std::string_view bytes, Sources& sources, Diagnostics& diagnostics);

}  // namespace ebb::compiler
