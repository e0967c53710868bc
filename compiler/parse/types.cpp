#include "parse/parser.hpp"

namespace ebb::compiler {

// Otherwise the `;` of `u32; 4]` would end the declaration, and leave a wrong type and a stray length.
Syntax Parser::type() {
  const Token& first = peek();
  Syntax node = element_type();
  while (at_array_length()) {
    diagnostics_.report(diag::syntax, first.span, "a '[' to match the ']' after this type", "none")
        .note("an array type is written [Element; length]");
    node = array_length(around(SyntaxKind::array_type, std::move(node)));
  }
  return node;
}

bool Parser::at_array_length() const {
  if (!at(";")) return false;
  int open = 0;
  for (std::size_t i = 1; peek(i).kind != TokenKind::end && !peek(i).starts_line && !at(";", i) && !at("}", i); ++i) {
    open += (at("[", i) ? 1 : 0) - (at("]", i) ? 1 : 0);
    if (open < 0) return i > 1;
    if (at("=", i) || at(":", i) || at("{", i)) break;
  }
  return false;
}

Syntax Parser::array_length(Syntax array) {
  expect(";");
  array.children.push_back(expression());
  expect("]");
  return end(std::move(array));
}

Syntax Parser::element_type() {
  const Nesting nesting(*this);
  Syntax node = begin(at("[") ? SyntaxKind::array_type : SyntaxKind::named_type);
  if (accept("[")) {
    node.children.push_back(element_type());
    return array_length(std::move(node));
  }
  node.name = expect_qualified_name("a type");
  if (!accept("<")) return end(std::move(node));
  do {
    node.children.push_back(type());
  } while (accept(",") && !peek().text().starts_with('>'));
  if (peek().kind != TokenKind::symbol || !peek().text().starts_with('>')) fail("'>'");
  // The lexer may have joined this bracket to the next, or to an `=`.
  node.span.end = peek().span.begin + 1;
  if (!accept(">")) ++tokens_[next_].span.begin;
  return end(std::move(node));
}

}  // namespace ebb::compiler
