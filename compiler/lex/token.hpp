#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "source/sources.hpp"

namespace ebb::compiler {

enum class TokenKind : std::uint8_t {
  identifier,
  /// One of the few reserved words. Words such as `send` and `entity` are identifiers, which the parser reads by place.
  keyword,
  symbol,
  integer,
  real,
  string,
  /// Already reported.
  error,
  end,
};

struct Token {
  TokenKind kind = TokenKind::end;
  Span span;
  bool starts_line = false;
  /// A string's contents, or a number in decimal without underscores.
  std::string value;
  /// The `///` lines before it.
  std::string doc;

  [[nodiscard]] std::string_view text() const { return span.text(); }
};

/// The last is `end`.
using Tokens = std::vector<Token>;

}  // namespace ebb::compiler
