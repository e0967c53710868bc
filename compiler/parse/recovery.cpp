// Finds where to go on after a mistake, so that one slip gives one message.
#include <algorithm>
#include <array>
#include <span>

#include <llvm/Support/SaveAndRestore.h>

#include "parse/parser.hpp"

namespace ebb::compiler {
namespace {

// Each level of indentation can cost a pass over the source.
constexpr std::ptrdiff_t declaration_indentation_max = 16;

/// Of a token that starts a line other than the first.
std::ptrdiff_t indentation(const Token& token) {
  const char* line = token.span.begin;
  while (line[-1] != '\n') --line;
  return token.span.begin - line;
}

}  // namespace

int Parser::unclosed_braces(std::span<const Token> tokens) {
  int open = 0;
  for (const Token& token : tokens) open += (token.text() == "{" ? 1 : 0) - (token.text() == "}" ? 1 : 0);
  return open;
}

Syntax Parser::recovering(Level level, Rule rule) {
  const llvm::SaveAndRestore outer_start(construct_start_, next_);
  if (in_unmatched_) return (this->*rule)();
  const std::size_t start = next_;
  const std::size_t unmatched_end = level == Level::block ? 0 : end_if_unmatched();
  // An entity's members answer for their own braces.
  in_unmatched_ = unmatched_end != 0 && !at("entity");
  try {
    Syntax node = (this->*rule)();
    if (std::exchange(in_unmatched_, false) && next_ < unmatched_end) fail("nothing more after a closing '}'");
    return node;
  } catch (const Bail&) {
    in_unmatched_ = false;
    if (unmatched_end != 0 && next_ <= unmatched_end) {
      next_ = unmatched_end;
    } else {
      skip_construct(level, start);
    }
    for (std::size_t i = start; i < next_; ++i) {
      if (tokens_[i].kind == TokenKind::identifier) tree_.skipped_names.insert(tokens_[i].text());
    }
    in_condition_ = in_priority_ = is_value_ = false;
    Syntax error = begin(SyntaxKind::error);
    error.span = error.name = tokens_[start].span;
    return error;
  }
}

// Once a brace is missing, only indentation can say where a declaration was meant to end.
std::size_t Parser::end_if_unmatched() const {
  if (braces_match_ || !peek().starts_line) return 0;
  const std::ptrdiff_t own = indentation(peek());
  if (own > declaration_indentation_max) return 0;
  std::size_t length = 1;
  for (; peek(length).kind != TokenKind::end; ++length) {
    const Token& token = peek(length);
    if (token.starts_line && indentation(token) < (token.kind == TokenKind::symbol ? own : own + 1)) break;
  }
  return unclosed_braces(std::span(tokens_).subspan(next_, length)) != 0 ? next_ + length : 0;
}

// Rescans from the construct's start, so as to know which brackets are open.
void Parser::skip_construct(Level level, std::size_t start) {
  const std::size_t mistake = std::max(next_, start + 1);
  int braces = 0;
  int brackets = 0;
  for (next_ = start; peek().kind != TokenKind::end;) {
    const bool past = next_ >= mistake;
    if (past && peek().starts_line) {
      if (at_declaration() || (at_member() && (level != Level::file || (braces == 0 && at("fn"))))) return;
      if (braces == 0 && (tokens_[next_ - 1].kind == TokenKind::error || at("let") || at("var"))) return;
    }
    if (at("}") && braces == 0 && level != Level::file && next_ > start) return;
    const std::string_view text = advance().text();
    braces = std::max(0, braces + (text == "{" ? 1 : 0) - (text == "}" ? 1 : 0));
    brackets += (text == "[" || text == "(" ? 1 : 0) - (text == "]" || text == ")" ? 1 : 0);
    if (next_ < mistake || braces > 0) continue;
    if (text == ";" && (brackets <= 0 || peek().starts_line)) return;
    if (text == "}" && !at("else") && (peek().starts_line || at("}"))) return;
  }
}

// No statement starts with two names unless the first is an action, so these cannot be mistaken.
bool Parser::at_declaration() const {
  constexpr std::array<std::string_view, 9> words{"const", "param",  "enum", "struct", "input",
                                                  "event", "output", "stat", "entity"};
  const bool unindented = peek().starts_line && peek().span.begin[-1] == '\n';
  return unindented && at_identifier(1) && std::find(words.begin(), words.end(), peek().text()) != words.end();
}

bool Parser::at_member() const {
  return (at_identifier(1) && (at("fn") || at("on") || at("state") || at("noncore") || at("timer"))) ||
         (at("{", 1) && (at("init") || at("finish") || at("restore")));
}

}  // namespace ebb::compiler
