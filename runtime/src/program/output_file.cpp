#include "program/output_file.hpp"

#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "ebb/errors.hpp"

namespace ebb::detail {

namespace fs = std::filesystem;

namespace {

std::string path_to_descriptor(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

// Network file systems have no such files, and naming one needs /proc.
int open_nameless(const fs::path& folder, unsigned mode) {
  const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, mode);
  if (descriptor < 0 || access(path_to_descriptor(descriptor).c_str(), F_OK) == 0) return descriptor;
  ::close(descriptor);
  return -1;
}

}  // namespace

OutputFile::OutputFile(fs::path path, unsigned mode) : path_(std::move(path)), target_(path_) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (path_ == "/dev/stdout" || path_ == "/dev/stderr") {
    // It may lead to a regular file, whose position the shell shares.
    file_ = fdopen(dup(path_ == "/dev/stdout" ? STDOUT_FILENO : STDERR_FILENO), "wb");
  } else if (fs::exists(status) && !fs::is_regular_file(status)) {
    file_ = std::fopen(path_.c_str(), "ab");
  } else if (!fs::exists(status) || access(path_.c_str(), W_OK) == 0) {
    if (fs::exists(status)) target_ = fs::canonical(path_, ignored);
    temporary_ =
        target_.parent_path() / fmt::format(".{}.{}.tmp", target_.filename().string().substr(0, 200), getpid());
    int descriptor = open_nameless(target_.parent_path(), mode);
    is_nameless_ = descriptor >= 0;
    if (!is_nameless_) descriptor = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    if (descriptor >= 0) file_ = fdopen(descriptor, "wb");
  }
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

fs::path OutputFile::commit_partial(bool always_marked) {
  fs::path target = target_;
  std::error_code ignored;
  if (!temporary_.empty() && (always_marked || (fs::exists(target, ignored) && !fs::is_empty(target, ignored))))
    target.replace_extension(".partial" + target.extension().string());
  commit_as(target);
  return target;
}

void OutputFile::close() {
  if (std::exchange(is_nameless_, false)) {
    std::remove(temporary_.c_str());
    if (linkat(AT_FDCWD, path_to_descriptor(fileno(file_)).c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) !=
        0)
      fail();
  }
  if (file_ != nullptr && std::fclose(std::exchange(file_, nullptr)) != 0) fail();
}

void OutputFile::commit_as(const fs::path& target) {
  close();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  throw ResourceError(fmt::format("cannot write '{}': {}", path_.string(), std::generic_category().message(errno)));
}

void create_folder(const fs::path& path) {
  std::error_code error;
  if (!path.empty()) fs::create_directories(path, error);
  if (error) throw ResourceError(fmt::format("cannot create the folder '{}': {}", path.string(), error.message()));
}

}  // namespace ebb::detail
