#include "source/read.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/core.h>

#include "ebb/errors.hpp"

namespace ebb::compiler {

std::string read_source(const std::filesystem::path& path) {
  const auto fail = [&](const std::string& why) {
    return UsageError(fmt::format("cannot read '{}': {}", path.string(), why));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (file == nullptr) throw fail(std::generic_category().message(errno));
  std::string text;
  std::array<char, 65536> block{};
  while (std::feof(file.get()) == 0) {
    text.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    if (std::ferror(file.get()) != 0) throw fail(std::generic_category().message(errno));
    if (text.size() > source_bytes_max) throw fail("a model cannot be over 16 MiB");
  }
  return text;
}

}  // namespace ebb::compiler
