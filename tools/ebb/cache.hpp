#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "compilation.hpp"
#include "ebb/files.hpp"
#include "ebb/toolchain.hpp"

namespace ebb::tool {

struct BuiltProgram {
  std::filesystem::path path;
  /// Holds the program if it is not in the cache.
  std::unique_ptr<TemporaryFolder> folder;
};

/// Builds the model's program, or finds it built. A program is built aside and renamed into the cache under the hash of
/// all that went into it, so runs that race see a whole program or none.
BuiltProgram build_cached(const compiler::Compilation& compilation, const Toolchain& toolchain);

/// With the user's own C++, which may include `header`. It is never cached, since what else that reads is not known.
BuiltProgram build_linked(const compiler::Compilation& compilation, const Toolchain& toolchain,
                          const std::string& header, std::span<const std::string> links);

}  // namespace ebb::tool
