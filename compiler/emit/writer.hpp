#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <fmt/core.h>

namespace ebb::compiler {

/// Indented lines of text.
class Writer {
 public:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> pattern, Arguments&&... arguments) {
    put(fmt::format(pattern, std::forward<Arguments>(arguments)...));
  }
  /// Writes the line, then ` {`, and indents.
  template <class... Arguments>
  void open(fmt::format_string<Arguments...> pattern, Arguments&&... arguments) {
    const std::string head = fmt::format(pattern, std::forward<Arguments>(arguments)...);
    put(head.empty() ? "{" : head + " {");
    ++depth_;
  }
  /// Such as `} else {`.
  void reopen(std::string_view head) {
    --depth_;
    open("}} {}", head);
  }
  void close(std::string_view tail = "") {
    --depth_;
    if (text_.ends_with("\n\n")) text_.pop_back();
    line("}}{}", tail);
  }
  void blank() {
    if (!text_.ends_with("\n\n") && !text_.ends_with("{\n")) text_ += '\n';
  }
  void append(const Writer& other) { text_ += other.text_; }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void put(std::string_view text) { text_.append(2 * depth_, ' ').append(text) += '\n'; }

  std::string text_;
  std::size_t depth_ = 0;
};

}  // namespace ebb::compiler
