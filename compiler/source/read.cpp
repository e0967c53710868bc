#include "source/read.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/core.h>

#include "ebb/errors.hpp"

namespace ebb::compiler {
namespace {

[[noreturn]] void cannot_read(const std::string& name, const std::string& why) {
  throw UsageError(fmt::format("cannot read '{}': {}", name, why));
}

}  // namespace

std::string read_source(std::FILE* file, const std::string& name) {
  std::string text;
  std::array<char, 65536> block{};
  while (std::feof(file) == 0) {
    text.append(block.data(), std::fread(block.data(), 1, block.size(), file));
    if (std::ferror(file) != 0) cannot_read(name, std::generic_category().message(errno));
    if (text.size() > source_bytes_max) cannot_read(name, "a model cannot be over 16 MiB");
  }
  return text;
}

std::string read_source(const std::filesystem::path& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (file != nullptr) return read_source(file.get(), path);
  const std::string why = std::generic_category().message(errno);
  const std::string meant = path.string() + ".ebb";
  std::error_code ignored;
  cannot_read(path, std::filesystem::exists(meant, ignored) ? fmt::format("{}; did you mean '{}'?", why, meant) : why);
}

}  // namespace ebb::compiler
