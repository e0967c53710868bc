#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace ebb::detail {

/// A file that appears whole or not at all: it is written under another name and then renamed. Opening it early finds
/// an unwritable path before the run. Every failure is a ResourceError that names the file.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path, unsigned mode = 0666);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  /// Finds any failed write while an earlier file is still in place. Committing does this too.
  void close();
  void commit() { commit_as(target_); }
  /// For a run that ended early. An earlier run's file is kept, and this one becomes `name.partial.ext`; with
  /// `always_marked` it does so even if there is none.
  std::filesystem::path commit_partial(bool always_marked = false);

 private:
  void commit_as(const std::filesystem::path& target);
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  /// `path_` with symbolic links followed.
  std::filesystem::path target_;
  /// Empty for a device or pipe, which is written directly.
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
  /// It gets even its temporary name only when it is closed, so a process that is killed leaves nothing.
  bool is_nameless_ = false;
};

/// With any above it. Throws ResourceError.
void create_folder(const std::filesystem::path& path);

}  // namespace ebb::detail
