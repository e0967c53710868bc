#pragma once

#include <filesystem>
#include <vector>

#include "support/outcome.hpp"

namespace ebb::test {

struct ModelCase {
  std::filesystem::path source;
  Subject subject;
};

/// Written by CMake. Each model is named after its file.
std::vector<ModelCase> catalogue();

}  // namespace ebb::test
