#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace ebb::compiler {

/// Of a model with all its modules.
inline constexpr std::size_t source_bytes_max = std::size_t{16} << 20;

/// Throws UsageError.
std::string read_source(const std::filesystem::path& path);

}  // namespace ebb::compiler
