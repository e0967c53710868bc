#include "ebb/files.hpp"

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include <fmt/core.h>
#include <llvm/Support/MemoryBuffer.h>

#include "ebb/errors.hpp"

namespace ebb::tool {
namespace {

namespace fs = std::filesystem;

std::string last_error() { return std::generic_category().message(errno); }

void write_whole(const fs::path& path, std::string_view text, unsigned mode) {
  detail::OutputFile file(path, mode);
  file.write(text);
  file.commit();
}

}  // namespace

bool holds(const fs::path& path, std::string_view text) {
  const auto file = llvm::MemoryBuffer::getFile(path.string());
  return file && std::string_view((*file)->getBuffer()) == text;
}

void write_file(const fs::path& path, std::string_view text) { write_whole(path, text, 0666); }

void rewrite_file(const fs::path& path, std::string_view text) {
  std::error_code ignored;
  const fs::perms permissions = fs::status(path, ignored).permissions();
  write_whole(path, text, static_cast<unsigned>(permissions & fs::perms::all));
  fs::permissions(path, permissions, ignored);  // The umask may have taken some away.
}

void install_program(const fs::path& from, const fs::path& to) {
  const auto program = llvm::MemoryBuffer::getFile(from.string());
  if (!program) throw ResourceError(fmt::format("cannot read '{}': {}", from.string(), program.getError().message()));
  write_whole(to, (*program)->getBuffer(), 0777);
}

TemporaryFolder::TemporaryFolder(const fs::path& prefix) {
  std::string pattern = prefix.string() + "XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw ResourceError(fmt::format("cannot create a folder in '{}': {}", prefix.parent_path().string(), last_error()));
  }
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace ebb::tool
