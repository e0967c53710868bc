#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <llvm/Support/SourceMgr.h>

namespace ebb::compiler {

/// A stretch of text in one of the Sources.
struct Span {
  const char* begin = nullptr;
  const char* end = nullptr;

  [[nodiscard]] std::string_view text() const { return {begin, end}; }
  [[nodiscard]] Span through(Span last) const { return {begin, last.end}; }
};

/// Lines and columns count from 1, and a column is a Unicode character.
struct Position {
  std::string_view file;
  std::uint32_t line;
  std::uint32_t column;
  std::string_view line_text;
};

/// Of UTF-8 text.
std::size_t characters_in(std::string_view text);

struct SourceFile {
  std::string_view name;
  /// UTF-8 with `\n` line ends, followed by a zero byte.
  std::string_view text;
  /// The first character that was not UTF-8, if the file had to be read as Windows-1252.
  const char* first_legacy_character = nullptr;
};

/// Owns the text that spans point into.
class Sources {
 public:
  /// Accepts UTF-8, UTF-16 and Windows-1252, with or without a byte order mark, and any line ends.
  SourceFile add(std::string_view name, std::string_view bytes);
  [[nodiscard]] Position position(const char* location) const;
  /// Files are numbered from 0 as they are added.
  [[nodiscard]] std::size_t file_of(const char* location) const;

 private:
  /// Finds a position without reading its whole line, which may be the whole file.
  struct Index {
    static constexpr std::size_t block_bytes = 256;

    explicit Index(std::string_view text);

    std::vector<std::size_t> line_starts{0};
    std::vector<std::size_t> characters_before_block;
  };

  llvm::SourceMgr manager_;
  /// For each of the manager's buffers.
  std::vector<Index> indices_;
  std::map<const char*, std::size_t> files_by_start_;
};

}  // namespace ebb::compiler
