#pragma once

#include <filesystem>
#include <memory>

#include "compilation.hpp"
#include "ebb/files.hpp"
#include "ebb/toolchain.hpp"

namespace ebb::tool {

struct BuiltProgram {
  std::filesystem::path path;
  /// Holds the program if no cache could be written.
  std::unique_ptr<TemporaryFolder> folder;
};

/// Builds the model's program, or finds it built. A program is built aside and renamed into the cache under the hash of
/// all that went into it, so runs that race see a whole program or none.
BuiltProgram build_cached(const compiler::Compilation& compilation, const Toolchain& toolchain);

}  // namespace ebb::tool
