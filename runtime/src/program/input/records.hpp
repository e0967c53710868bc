#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace ebb::detail {

/// Splits CSV text into records. A copy reads on from the same place.
class Records {
 public:
  struct Field {
    /// Without its quotes or, if it had none, the spaces around it.
    std::string_view text;
    /// Where it begins.
    std::size_t line;
    bool is_quoted;
  };

  /// `line` is the number of the first line of `text`.
  Records(std::string_view text, char separator, std::size_t line);

  /// Returns false at the end. A record that has a `flaw` ends with the flawed field.
  bool next();
  /// They last until the next record is read.
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  /// What is wrong with the quoting, or null.
  [[nodiscard]] const char* flaw() const { return flaw_; }
  [[nodiscard]] char separator() const { return separator_; }

 private:
  std::string_view read_plain();
  std::string_view read_quoted();
  void skip_spaces();
  [[nodiscard]] bool is_space(char c) const { return c == ' ' || (c == '\t' && separator_ != '\t'); }
  [[nodiscard]] bool ends_field(char c) const { return c == separator_ || c == '\n' || c == '\r'; }

  std::string_view rest_;
  char separator_;
  std::size_t line_;
  /// If the file's lines end with a carriage return, then those inside its fields were turned into that too.
  bool has_returns_;
  std::vector<Field> fields_;
  std::deque<std::string> unquoted_;
  const char* flaw_ = nullptr;
};

/// The length of the first line, with its end.
std::size_t line_length(std::string_view text);

}  // namespace ebb::detail
