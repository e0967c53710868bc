#include "source/sources.hpp"

#include <algorithm>
#include <array>

#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/MemoryBuffer.h>

namespace ebb::compiler {
namespace {

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

std::string from_utf16(std::string_view bytes) {
  std::string marked;
  if (bytes.size() >= 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) marked = "\xff\xfe";
  if (bytes.size() >= 4 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) marked = "\xfe\xff";
  marked += bytes;
  const llvm::ArrayRef<char> units(marked.data(), marked.size());
  std::string text;
  if (llvm::hasUTF16ByteOrderMark(units) && llvm::convertUTF16ToUTF8String(units, text)) return text;
  return std::string(bytes);
}

std::string with_unix_line_ends(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      result += text[i];
    } else if (!text.substr(i + 1).starts_with('\n')) {
      result += '\n';
    }
  }
  return result;
}

// Converts each byte that is not part of a UTF-8 character, and returns where the first now is.
std::size_t repair_from_windows_1252(std::string& text) {
  static constexpr std::array<unsigned, 32> from_0x80{0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                                      0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                                      0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                                      0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
  std::string result;
  std::size_t first = std::string::npos;
  const auto* next = reinterpret_cast<const llvm::UTF8*>(text.data());
  const auto* const end = next + text.size();
  while (true) {
    const auto* start = next;
    llvm::isLegalUTF8String(&next, end);
    result.append(start, next);
    if (next == end) break;
    first = std::min(first, result.size());
    std::array<char, 4> encoded{};
    char* last = encoded.data();
    llvm::ConvertCodePointToUTF8(*next < 0xa0 ? from_0x80.at(*next - 0x80U) : *next, last);
    result.append(encoded.data(), last);
    ++next;
  }
  text = std::move(result);
  return first;
}

}  // namespace

std::size_t characters_in(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; }));
}

Sources::Index::Index(std::string_view text) {
  for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n', end + 1))
    line_starts.push_back(end + 1);
  line_starts.push_back(text.size() + 1);
  for (std::size_t start = 0, characters = 0; start <= text.size(); start += block_bytes) {
    characters_before_block.push_back(characters);
    characters += characters_in(text.substr(start, block_bytes));
  }
}

SourceFile Sources::add(std::string_view name, std::string_view bytes) {
  std::string text = with_unix_line_ends(from_utf16(bytes));
  std::size_t marks = 0;
  while (std::string_view(text).substr(marks).starts_with(utf8_mark)) marks += utf8_mark.size();
  text.erase(0, marks);
  if (text.ends_with('\x1a')) text.pop_back();  // The end-of-file mark of DOS.
  const std::size_t legacy = repair_from_windows_1252(text);
  indices_.emplace_back(text);
  const unsigned id = manager_.AddNewSourceBuffer(llvm::MemoryBuffer::getMemBufferCopy(text, name), {});
  const llvm::MemoryBuffer& buffer = *manager_.getMemoryBuffer(id);
  files_by_start_[buffer.getBufferStart()] = id - 1;
  return {buffer.getBufferIdentifier(), buffer.getBuffer(),
          legacy == std::string::npos ? nullptr : buffer.getBufferStart() + legacy};
}

std::size_t Sources::file_of(const char* location) const {
  return std::prev(files_by_start_.upper_bound(location))->second;
}

Position Sources::position(const char* location) const {
  const auto id = static_cast<unsigned>(file_of(location) + 1);
  const llvm::MemoryBuffer& buffer = *manager_.getMemoryBuffer(id);
  const std::string_view text = buffer.getBuffer();
  const Index& index = indices_.at(id - 1);
  const auto characters_before = [&](std::size_t offset) {
    const std::size_t into_block = offset % Index::block_bytes;
    return index.characters_before_block[offset / Index::block_bytes] +
           characters_in(text.substr(offset - into_block, into_block));
  };
  const auto offset = static_cast<std::size_t>(location - text.data());
  const auto next_line = std::upper_bound(index.line_starts.begin(), index.line_starts.end(), offset);
  const std::size_t start = next_line[-1];
  return {buffer.getBufferIdentifier(), static_cast<std::uint32_t>(next_line - index.line_starts.begin()),
          static_cast<std::uint32_t>(characters_before(offset) - characters_before(start) + 1),
          text.substr(start, *next_line - 1 - start)};
}

}  // namespace ebb::compiler
