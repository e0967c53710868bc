// The text of stdlib/, which the build puts into the compiler.
#pragma once

#include <span>
#include <string_view>

namespace ebb::compiler {

struct StandardModule {
  std::string_view name;
  std::string_view text;
};

std::span<const StandardModule> standard_modules();

}  // namespace ebb::compiler
