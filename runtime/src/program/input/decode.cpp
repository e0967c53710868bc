#include "program/input/decode.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/core.h>
#include <iconv.h>

#include "ebb/detail/values/text.hpp"
#include "ebb/errors.hpp"

namespace ebb::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::string read_bytes(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (file != nullptr && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0)
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
  if (file == nullptr || std::ferror(file.get()) != 0)
    throw UsageError(fmt::format("cannot read '{}': {}", path, std::generic_category().message(errno)));
  return bytes;
}

/// By its byte-order mark, or by the zeros of a first character that is ASCII. Null for neither.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

[[noreturn]] void refuse_text(const std::string& path, std::string_view text_before, std::string_view why) {
  throw UsageError(
      fmt::format("{}:{}: {}; save the file as UTF-8", path, std::ranges::count(text_before, '\n') + 1, why));
}

std::string converted(std::string bytes, const char* encoding, const std::string& path) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    refuse_text(path, "", fmt::format("this system cannot read {}", encoding));
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text;
  char* from = bytes.data();
  for (std::size_t left = bytes.size(); left != 0;) {
    std::array<char, 1U << 16U> block{};
    char* to = block.data();
    std::size_t room = block.size();
    const bool is_stuck = iconv(converter, &from, &left, &to, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.append(block.data(), to);
    if (is_stuck) refuse_text(path, text, fmt::format("the text is neither UTF-8 nor {}", encoding));
  }
  return text;
}

/// Windows-1252 would turn the lines that are UTF-8 into nonsense.
void refuse_mixture(std::string_view bytes, const std::string& path) {
  bool has_utf8 = false;
  std::size_t first_other = std::string_view::npos;
  for (std::size_t start = 0; start < bytes.size();) {
    const std::string_view line = bytes.substr(start, bytes.find('\n', start) - start);
    if (!is_utf8(line)) {
      first_other = std::min(first_other, start);
    } else if (std::ranges::any_of(line, [](char c) { return (c & 0x80) != 0; })) {
      has_utf8 = true;
    }
    start += line.size() + 1;
  }
  if (has_utf8 || bytes.starts_with(utf8_mark))
    refuse_text(path, bytes.substr(0, first_other), "this line is not UTF-8, though the rest of the file is");
}

}  // namespace

std::string read_text(const std::string& path) {
  std::string text = read_bytes(path);
  if (text.starts_with("PK\3\4") || text.starts_with("\xD0\xCF\x11\xE0"))
    throw UsageError(fmt::format("'{}' is a workbook or an archive: export the table as CSV", path));
  if (text.starts_with("\x1F\x8B")) throw UsageError(fmt::format("'{}' is compressed: unpack it first", path));
  if (const char* encoding = wide_encoding(text)) {
    text = converted(std::move(text), encoding, path);
  } else if (!is_utf8(text)) {
    refuse_mixture(text, path);
    text = converted(std::move(text), "WINDOWS-1252", path);
  }
  while (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  return text;
}

}  // namespace ebb::detail
