#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "program/output_file.hpp"

namespace ebb::tool {

/// Whether the file can be read, and has exactly this text.
bool holds(const std::filesystem::path& path, std::string_view text);

// These throw ResourceError. A file appears whole or not at all.
using detail::create_folder;
void write_file(const std::filesystem::path& path, std::string_view text);
/// Keeps the permissions of the file that is there.
void rewrite_file(const std::filesystem::path& path, std::string_view text);
void install_program(const std::filesystem::path& from, const std::filesystem::path& to);

/// A new folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const std::filesystem::path& prefix);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace ebb::tool
