#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <string>

namespace ebb::compiler {

/// Of a model with all its modules.
inline constexpr std::size_t source_bytes_max = std::size_t{16} << 20;

// These throw UsageError.
std::string read_source(std::FILE* file, const std::string& name);
std::string read_source(const std::filesystem::path& path);

}  // namespace ebb::compiler
