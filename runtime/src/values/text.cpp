#include "ebb/detail/values/text.hpp"

#include <bit>
#include <iterator>

// With core.h alone, format_to needs a symbol from fmt 9's library that GCC and Clang mangle differently.
#include <fmt/format.h>

namespace ebb::detail {

void append_number(std::string& text, std::int64_t value) { fmt::format_to(std::back_inserter(text), "{}", value); }
void append_number(std::string& text, std::uint64_t value) { fmt::format_to(std::back_inserter(text), "{}", value); }
void append_number(std::string& text, double value) { fmt::format_to(std::back_inserter(text), "{}", value); }
void append_number(std::string& text, float value) { fmt::format_to(std::back_inserter(text), "{}", value); }

void append_quoted(std::string& text, std::string_view value) {
  text += '"';
  for (const char c : value) {
    switch (c) {
      case '"': text += "\\\""; break;
      case '\\': text += "\\\\"; break;
      case '\n': text += "\\n"; break;
      case '\r': text += "\\r"; break;
      case '\t': text += "\\t"; break;
      default:
        if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') {
          fmt::format_to(std::back_inserter(text), "\\u{:04x}", static_cast<int>(c));
        } else {
          text += c;
        }
    }
  }
  text += '"';
}

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    const int length = std::countl_one(lead);
    if (length == 0) continue;
    if (length == 1 || length > 4) return false;
    std::uint32_t code = lead & (0x7fU >> length);
    for (int more = 1; more < length; ++more, ++i) {
      if (i == text.size() || (text[i] & 0xc0) != 0x80) return false;
      code = code << 6 | (static_cast<unsigned char>(text[i]) & 0x3fU);
    }
    const std::uint32_t least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
    if (code < least || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) return false;
  }
  return true;
}

std::string grouped(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string shortened(std::string text, std::size_t bytes) {
  std::size_t end = bytes;
  if (text.size() <= end) return text;
  while ((static_cast<unsigned char>(text[end]) & 0xc0) == 0x80) --end;  // Keeps whole UTF-8 characters.
  return text.substr(0, end) + "...";
}

}  // namespace ebb::detail
