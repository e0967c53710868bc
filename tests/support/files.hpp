#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ebb::test {

/// A path in the project's own tree.
std::filesystem::path source_path(std::string_view relative);

/// Throws if the file cannot be read.
std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view text);

/// Those in the folder or below it, in order.
std::vector<std::filesystem::path> files_ending(const std::filesystem::path& folder, std::string_view extension);
/// The `.ebb` files in the folder itself, in order. Modules are kept in folders below.
std::vector<std::filesystem::path> models_in(const std::filesystem::path& folder);

}  // namespace ebb::test
