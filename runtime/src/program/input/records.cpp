#include "program/input/records.hpp"

#include <algorithm>

namespace ebb::detail {

std::size_t line_length(std::string_view text) {
  const std::size_t end = text.find_first_of("\r\n");
  if (end == std::string_view::npos) return text.size();
  return end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
}

Records::Records(std::string_view text, char separator, std::size_t line)
    : rest_(text),
      separator_(separator),
      line_(line),
      has_returns_(text.substr(0, line_length(text)).find('\r') != std::string_view::npos) {}

bool Records::next() {
  fields_.clear();
  unquoted_.clear();
  if (rest_.empty()) return false;
  for (;; rest_.remove_prefix(1)) {
    skip_spaces();
    // `="007"` is how a spreadsheet is told to keep a number as text.
    if (rest_.starts_with("=\"")) rest_.remove_prefix(1);
    Field& field = fields_.emplace_back(Field{{}, line_, rest_.starts_with('"')});
    field.text = field.is_quoted ? read_quoted() : read_plain();
    if (flaw_ != nullptr || !rest_.starts_with(separator_)) break;
  }
  rest_.remove_prefix(line_length(rest_));
  ++line_;
  return true;
}

void Records::skip_spaces() {
  while (!rest_.empty() && is_space(rest_.front())) rest_.remove_prefix(1);
}

std::string_view Records::read_plain() {
  std::string_view text(rest_.begin(), std::ranges::find_if(rest_, [&](char c) { return ends_field(c); }));
  rest_.remove_prefix(text.size());
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view Records::read_quoted() {
  std::string& text = unquoted_.emplace_back();
  for (rest_.remove_prefix(1); !rest_.starts_with('"') || rest_.starts_with("\"\""); rest_.remove_prefix(1)) {
    if (rest_.empty()) {
      flaw_ = "the quote that opens this field is never closed";
      return text;
    }
    if (rest_.front() == '"' || (has_returns_ && rest_.starts_with("\r\n"))) rest_.remove_prefix(1);
    text += has_returns_ && rest_.front() == '\r' ? '\n' : rest_.front();
    if (text.back() == '\n') ++line_;
  }
  rest_.remove_prefix(1);
  skip_spaces();
  if (!rest_.empty() && !ends_field(rest_.front()))
    flaw_ = "text follows the closing quote; a quote inside a field is written twice";
  return text;
}

}  // namespace ebb::detail
