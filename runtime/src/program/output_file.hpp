#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace ebb::detail {

/// A file that appears whole or not at all: it is written under another name and then renamed. Opening it early finds
/// an unwritable path before the run. Every failure is a ResourceError that names the file.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  void commit() { commit_as(target_); }
  /// For a run that ended early. An earlier run's file is kept, and this one becomes `name.partial.ext`.
  std::filesystem::path commit_partial();

 private:
  void commit_as(const std::filesystem::path& target);
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  /// `path_` with symbolic links followed.
  std::filesystem::path target_;
  /// Empty for a device or pipe, which is written directly.
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
};

}  // namespace ebb::detail
