#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "diagnostics/diagnostics.hpp"
#include "emit/emit.hpp"

namespace ebb::compiler {

/// One model, taken through the phases.
class Compilation {
 public:
  /// Checks the model. `path` is its name in messages, and where its imports are looked for.
  Compilation(std::string_view path, std::string_view bytes);

  [[nodiscard]] bool succeeded() const { return model_ != nullptr; }
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }
  [[nodiscard]] const Sources& sources() const { return sources_; }

  // Only once it has succeeded.
  [[nodiscard]] CppFiles emit(std::string_view header_name) const;
  [[nodiscard]] std::string explain() const;
  /// The main file and those that it imports, apart from the standard library.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  /// The names of the `extern fn`s that the model calls.
  [[nodiscard]] std::set<std::string> host_functions() const;

 private:
  [[nodiscard]] Analysed analysed() const { return {*model_, plans_, leaks_, lookahead_, sources_}; }

  Sources sources_;
  Diagnostics diagnostics_;
  std::vector<std::filesystem::path> files_;
  std::unique_ptr<Model> model_;
  std::vector<UndoPlan> plans_;
  std::vector<std::vector<Leak>> leaks_;
  Lookahead lookahead_;
};

}  // namespace ebb::compiler
