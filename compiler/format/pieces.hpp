#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

#include "lex/token.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

/// A token or a comment, with all that the layout needs to know of the syntax.
struct Piece {
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  enum class Role : std::uint8_t { word, symbol, opener, closer, line_comment, block_comment };

  /// How good a place this is to start a line, best first. An operator adds its precedence to `operation`.
  enum Seam : std::uint8_t { after_comma = 0, clause = 1, operation = 2, no_seam = 255 };

  std::string_view text;
  Role role = Role::symbol;
  /// Line ends before it: 0, 1, or 2 for a blank line.
  std::uint8_t breaks = 0;
  std::uint8_t seam = no_seam;
  std::uint8_t depth = 0;
  bool has_space = true;
  bool is_operator = false;
  bool is_prefix = false;
  bool starts_operand = false;
  /// It starts a declaration, field, statement or arm.
  bool starts_item = false;
  /// Of a `{`: what it holds are such items, not a list of values.
  bool holds_items = false;

  /// The innermost bracket that is open here. For a closer, its own opener.
  std::size_t bracket = none;
  // Of an opener.
  std::size_t closer = none;
  /// What it holds is indented from the line of this piece.
  std::size_t anchor = none;
  /// The `{` of the next branch of the same `if`.
  std::size_t next_branch = none;

  [[nodiscard]] bool is_comment() const { return role == Role::line_comment || role == Role::block_comment; }
};

/// The tree must be that of the tokens, and have no errors.
std::vector<Piece> pieces_of(std::string_view text, const Tokens& tokens, const SyntaxTree& tree);

}  // namespace ebb::compiler
