#pragma once

#include <string>
#include <string_view>

namespace ebb::compiler {

/// Prints one message in the compilers' usual shape. The linter uses it too.
class CaretPrinter {
 public:
  struct Excerpt {
    std::string file;
    std::size_t line;
    std::size_t column;
    /// The source line, up to the caret and from it on. It need not be UTF-8.
    std::string_view before;
    std::string_view after;
    /// How many bytes to underline.
    std::size_t length;
  };

  explicit CaretPrinter(bool colour) : colour_(colour) {}

  /// `severity` is error, warning or note.
  [[nodiscard]] std::string entry(std::string_view severity, std::string_view message) const;
  [[nodiscard]] std::string entry(std::string_view severity, std::string_view message, const Excerpt& at) const;

 private:
  [[nodiscard]] std::string paint(const char* code, const std::string& text) const;
  [[nodiscard]] std::string headline(std::string_view severity, std::string_view message) const;

  bool colour_;
};

}  // namespace ebb::compiler
