#include "parse/parser.hpp"

namespace ebb::compiler {

Syntax Parser::block() {
  Syntax node = begin(SyntaxKind::block);
  expect("{");
  const Nesting nesting(*this);
  bool has_value = false;
  // Unless a brace is missing somewhere, a member here has been put in the wrong place.
  while (!at("}") && peek().kind != TokenKind::end && !at_declaration() && (braces_match_ || !at_member())) {
    has_value = false;
    if (accept(";")) continue;
    node.children.push_back(recovering(Level::block, &Parser::statement));
    has_value = is_value_;
  }
  if (!has_value) node.children.emplace_back();
  expect_closing_brace(node.span);
  return end(std::move(node));
}

Syntax Parser::statement() {
  Syntax node;
  bool is_value = false;
  if (at_member()) fail("a statement");
  if (at("let") || at("var")) {
    if (at("mut", 1) && at_identifier(2)) {
      diagnostics_.report(diag::syntax, peek().span.through(peek(1).span), "'let' or 'var'", "'let mut'").suggestion =
          "var";
      throw Bail{};
    }
    node = value_declaration(at("let") ? SyntaxKind::let : SyntaxKind::var);
  } else if (at("for")) {
    node = for_loop();
  } else if (at("while")) {
    node = begin(SyntaxKind::while_loop);
    advance();
    node.children.push_back(condition());
    node.children.push_back(block());
    node = end(std::move(node));
  } else if (at("if") || at("match") || at("{")) {
    node = primary();
    is_value = true;
  } else {
    node = simple_statement();
    is_value = at("}") && node.kind < SyntaxKind::let;
    if (!at("}")) expect_semicolon();
  }
  is_value_ = is_value;
  return node;
}

/// One that needs no block, without its semicolon.
Syntax Parser::simple_statement() {
  if (Syntax node = action(); node.present()) return end(std::move(node));
  if (at_identifier() && at_identifier(1) && !peek(1).starts_line) {
    const std::string meant = nearest(peek().text(), {"send", "schedule", "cancel", "emit", "record", "let", "var",
                                                      "return", "while", "match", "for", "if", "subscribe", "publish"});
    if (!meant.empty()) {
      report_expected("a statement").suggestion = meant;
      throw Bail{};
    }
  }
  Syntax place = expression();
  const std::string_view symbol = peek().text();
  if (peek().kind != TokenKind::symbol || !symbol.ends_with('=') || symbol == "..=") return place;
  Syntax node = around(SyntaxKind::assign, std::move(place));
  node.op = binary_operator(symbol.substr(0, symbol.size() - 1));
  node.name = advance().span;
  node.children.push_back(expression());
  return end(std::move(node));
}

/// Absent if none starts here. Its first word is only a keyword where an expression could not go on as it does.
Syntax Parser::action() {
  const auto at_end = [&](std::size_t ahead) { return at(";", ahead) || at("}", ahead) || at(",", ahead); };
  Syntax node;
  const auto starts = [&](std::string_view word, SyntaxKind kind) {
    if (!at(word)) return false;
    node = begin(kind);
    advance();
    return true;
  };
  if (starts("break", SyntaxKind::break_loop) || starts("continue", SyntaxKind::continue_loop)) return node;
  if (at_end(1) && starts("stop", SyntaxKind::stop)) return node;
  if (starts("return", SyntaxKind::return_value)) {
    node.children.push_back(at_end(0) ? Syntax{} : expression());
    return node;
  }
  if (!at_identifier(1) && !at("if", 1) && !at("match", 1) && !at("self", 1)) return node;
  if (at("schedule")) return timer_action(SyntaxKind::schedule);
  if (at("cancel")) return timer_action(SyntaxKind::cancel);
  if (at("record")) return timer_action(SyntaxKind::record_sample);
  if (at("subscribe")) {
    node = named(SyntaxKind::subscribe, "an event");
    expect("from");
    node.children.push_back(expression());
    if (at("at")) fail("'after' or ';'");
    node.children.push_back(when());
  } else if (starts("emit", SyntaxKind::emit) || starts("publish", SyntaxKind::publish)) {
    node.children.push_back(expression());
    if (node.is(SyntaxKind::publish) && (at("after") || at("to")))
      fail("';', since each 'subscribe' sets its own delay");
  } else if (starts("send", SyntaxKind::send)) {
    node.children.push_back(expression());
    expect("to");
    node.children.push_back(expression());
    node.children.push_back(when());
  }
  return node;
}

/// `word name`, `word name(argument)`, and for `schedule` a time.
Syntax Parser::timer_action(SyntaxKind kind) {
  Syntax node = named(kind, "a name");
  if (at("(") && at(")", 1)) next_ += 2;
  node.children.push_back(at("(") ? parenthesised() : Syntax{});
  if (kind == SyntaxKind::schedule) node.children.push_back(when());
  return node;
}

Syntax Parser::when() {
  if (!at("after") && !at("at")) {
    if (peek().starts_line || !(at_identifier() || at("in"))) return {};
    fail("'after', 'at' or ';'", {"after", "at"});
  }
  Syntax node = begin(at("after") ? SyntaxKind::after : SyntaxKind::at);
  advance();
  node.children.push_back(expression());
  return end(std::move(node));
}

Syntax Parser::for_loop() {
  Syntax node = named(SyntaxKind::for_each, "a name");
  Syntax second;
  if (accept(",")) {
    second = begin(SyntaxKind::name);
    expect_name("a name");
  }
  expect("in");
  Syntax first = condition();
  if (!second.present() && (at("..") || at("..="))) {
    node.kind = SyntaxKind::for_range;
    node.op = advance().text() == ".." ? Operator::less : Operator::less_equal;
    node.children.push_back(std::move(first));
    node.children.push_back(condition());
  } else {
    node.children.push_back(std::move(second));
    node.children.push_back(std::move(first));
  }
  node.children.push_back(block());
  return end(std::move(node));
}

Syntax Parser::conditional() {
  Syntax node = begin(SyntaxKind::conditional);
  bool has_else = true;
  while (has_else && accept("if")) {
    node.children.push_back(condition());
    if (at("=")) {
      report_expected("'{'").suggestion = "==";
      throw Bail{};
    }
    node.children.push_back(block());
    has_else = accept("else");
  }
  node.children.push_back(has_else ? block() : Syntax{});
  return end(std::move(node));
}

Syntax Parser::match() {
  Syntax node = begin(SyntaxKind::match);
  advance();
  node.children.push_back(condition());
  expect("{");
  const Nesting nesting(*this);
  while (!accept("}")) node.children.push_back(arm());
  return end(std::move(node));
}

Syntax Parser::arm() {
  Syntax node = begin(SyntaxKind::arm);
  if (!accept("_")) {
    do {
      node.children.push_back(unary());
    } while (accept("|"));
  }
  expect("=>");
  if (at("{")) {
    node.children.push_back(block());
    accept(",");
    return end(std::move(node));
  }
  Syntax body = around(SyntaxKind::block, simple_statement());
  if (body[0].kind >= SyntaxKind::let) body.children.emplace_back();
  node.children.push_back(end(std::move(body)));
  if (!accept(",") && !at("}")) fail("',' or '}'");
  return end(std::move(node));
}

}  // namespace ebb::compiler
