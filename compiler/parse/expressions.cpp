#include "parse/parser.hpp"

namespace ebb::compiler {

Syntax Parser::around(SyntaxKind kind, Syntax first) {
  Syntax node;
  node.kind = kind;
  node.span = node.name = first.span;
  node.children.push_back(std::move(first));
  return node;
}

Syntax Parser::condition() {
  const Nesting nesting(*this);
  in_condition_ = true;
  return expression();
}

Syntax Parser::binary(int precedence_min) {
  Syntax left = cast();
  bool compared = false;
  while (true) {
    const Operator op = binary_operator(peek().text());
    if (op == Operator::none || info(op).precedence < precedence_min) return left;
    if (std::exchange(compared, info(op).group == OperatorClass::comparison) && compared) {
      Diagnostic& diagnostic = diagnostics_.report(diag::chained_comparison, peek().span);
      if (!advise(diagnostic, "") && left.op == Operator::less && op == Operator::greater && (at("(", 1) || at("{", 1)))
        diagnostic.note("type arguments are inferred here; leave them out, and state the type of the variable");
      throw Bail{};
    }
    Syntax node = around(SyntaxKind::binary, std::move(left));
    node.op = op;
    node.name = advance().span;
    node.children.push_back(binary(info(op).precedence + 1));
    left = end(std::move(node));
  }
}

// The type is a bare name, so that `x as u32 < y` is a comparison.
Syntax Parser::cast() {
  Syntax value = unary();
  while (at("as")) {
    Syntax node = around(SyntaxKind::cast, std::move(value));
    node.name = advance().span;
    node.children.push_back(begin(SyntaxKind::named_type));
    node.children.back().span = node.children.back().name = expect_qualified_name("a type");
    value = end(std::move(node));
  }
  return value;
}

Syntax Parser::unary() {
  if (!at("-") && !at("!")) return postfix(primary());
  const bool in_condition = in_condition_;
  const Nesting nesting(*this);
  in_condition_ = in_condition;
  Syntax node = begin(SyntaxKind::unary);
  node.op = advance().text() == "-" ? Operator::negate : Operator::invert;
  node.children.push_back(unary());
  return end(std::move(node));
}

Syntax Parser::postfix(Syntax object) {
  while (at(".") || at("[")) {
    Syntax node = around(at(".") ? SyntaxKind::member : SyntaxKind::index, std::move(object));
    if (accept(".")) {
      node.name = expect_name("a field or method");
      if (accept("(")) {
        node.kind = SyntaxKind::method_call;
        comma_list(node, ")", [&] { return expression(); });
      }
    } else {
      advance();
      const Nesting nesting(*this);
      node.children.push_back(expression());
      expect("]");
    }
    object = end(std::move(node));
  }
  return object;
}

Syntax Parser::leaf(SyntaxKind kind) {
  Syntax node = begin(kind);
  node.text = advance().value;
  return node;
}

Syntax Parser::parenthesised() {
  const Span opening = advance().span;
  const Nesting nesting(*this);
  Syntax inner = expression();
  inner.span = opening.through(peek().span);
  expect(")");
  return inner;
}

// Tells a block that is part of a condition from the body after a condition that was left unfinished.
bool Parser::block_continues() const {
  const std::size_t ahead = block_ends_[next_] - next_;
  return !peek(ahead).starts_line && (at("{", ahead) || binary_operator(peek(ahead).text()) != Operator::none);
}

Syntax Parser::primary() {
  switch (peek().kind) {
    case TokenKind::integer: return leaf(SyntaxKind::integer);
    case TokenKind::real: return leaf(SyntaxKind::real);
    case TokenKind::string: return leaf(SyntaxKind::string);
    case TokenKind::identifier: return name_expression();
    default: break;
  }
  if (at("true") || at("false")) return leaf(SyntaxKind::boolean);
  if (at("self")) return leaf(SyntaxKind::self);
  if (at("(")) return parenthesised();
  if (at("[")) return list();
  if (at("if")) return conditional();
  if (at("match")) return match();
  if (at("{") && (!in_condition_ || block_continues())) return block();
  fail("an expression");
}

bool Parser::at_fields(std::size_t ahead) const {
  return at("{", ahead) && !in_priority_ && (!in_condition_ || (at_identifier(ahead + 1) && at(":", ahead + 2)));
}

// Only the checker can tell `module.name` from a field, unless a record's fields follow.
Syntax Parser::name_expression() {
  Syntax node = leaf(SyntaxKind::name);
  if (at(".") && at_identifier(1) && at_fields(2)) {
    advance();
    node.name = node.name.through(advance().span);
  }
  if (accept("(")) {
    node.kind = SyntaxKind::call;
    comma_list(node, ")", [&] { return expression(); });
  } else if (at_fields(0)) {
    node.kind = SyntaxKind::record;
    advance();
    comma_list(node, "}", [&] {
      Syntax field = begin(SyntaxKind::field_value);
      Syntax same_name = begin(SyntaxKind::name);
      expect_name("a field");
      if (!at(":") && !at(",") && !at("}")) fail("':'");
      field.children.push_back(accept(":") ? expression() : std::move(same_name));
      return end(std::move(field));
    });
  }
  return end(std::move(node));
}

Syntax Parser::list() {
  Syntax node = begin(SyntaxKind::list);
  advance();
  comma_list(node, "]", [&] {
    Syntax element = expression();
    if (!node.children.empty() || !accept(";")) return element;
    node.kind = SyntaxKind::repeat;
    node.children.push_back(std::move(element));
    Syntax count = expression();
    if (!at("]")) fail("']'");
    return count;
  });
  return end(std::move(node));
}

}  // namespace ebb::compiler
