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

}  // namespace ebb::test
