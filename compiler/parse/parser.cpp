#include "parse/parser.hpp"

#include <algorithm>
#include <span>

namespace ebb::compiler {
namespace {

// Generated C++ nests a few times deeper than its source, and C++ compilers stop at 256.
constexpr int nesting_max = 48;
constexpr int height_max = 400;
// Each level of indentation can cost a pass over the source.
constexpr std::ptrdiff_t declaration_indentation_max = 16;

int unclosed_braces(std::span<const Token> tokens) {
  int open = 0;
  for (const Token& token : tokens) open += (token.text() == "{" ? 1 : 0) - (token.text() == "}" ? 1 : 0);
  return open;
}

std::vector<std::size_t> block_ends(const Tokens& tokens) {
  std::vector<std::size_t> ends(tokens.size(), tokens.size() - 1);
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].text() == "{") open.push_back(i);
    if (tokens[i].text() != "}" || open.empty()) continue;
    ends[open.back()] = i + 1;
    open.pop_back();
  }
  return ends;
}

/// Of a token that starts a line other than the first.
std::ptrdiff_t indentation(const Token& token) {
  const char* line = token.span.begin;
  while (line[-1] != '\n') --line;
  return token.span.begin - line;
}

}  // namespace

SyntaxTree parse(Tokens tokens, Diagnostics& diagnostics) { return Parser(std::move(tokens), diagnostics).run(); }

SyntaxTree Parser::run() {
  const Token& first = peek();
  const bool has_header = at("model");
  braces_match_ = unclosed_braces(tokens_) == 0;
  block_ends_ = block_ends(tokens_);
  while (peek().kind != TokenKind::end) {
    if (!accept(";")) tree_.declarations.push_back(recovering(Level::file, &Parser::declaration));
  }
  if (!has_header && (tree_.declarations.empty() || !tree_.declarations.front().is(SyntaxKind::error))) {
    tree_.missing_header = first.span;
  }
  return std::move(tree_);
}

Parser::Nesting::Nesting(Parser& parser) : parser_(parser), in_condition_(parser.in_condition_) {
  if (parser.nesting_ == nesting_max) {
    parser.diagnostics_.report(diag::limit, parser.peek().span, "the nesting here", nesting_max);
    throw Bail{};
  }
  ++parser.nesting_;
  parser.in_condition_ = false;
}

Parser::Nesting::~Nesting() {
  --parser_.nesting_;
  parser_.in_condition_ = in_condition_;
}

const Token& Parser::peek(std::size_t ahead) const { return tokens_[std::min(next_ + ahead, tokens_.size() - 1)]; }

bool Parser::at(std::string_view text, std::size_t ahead) const { return peek(ahead).text() == text; }

bool Parser::at_identifier(std::size_t ahead) const { return peek(ahead).kind == TokenKind::identifier; }

const Token& Parser::advance() {
  const Token& token = peek();
  if (token.kind != TokenKind::end) ++next_;
  return token;
}

bool Parser::accept(std::string_view text) {
  if (!at(text)) return false;
  advance();
  return true;
}

void Parser::expect(std::string_view text) {
  if (!accept(text)) fail(fmt::format("'{}'", text));
}

void Parser::expect_semicolon() {
  if (accept(";")) return;
  if (peek().kind == TokenKind::error || !(peek().starts_line || at("}") || peek().kind == TokenKind::end)) fail("';'");
  const char* place = tokens_[next_ - 1].span.end;
  diagnostics_.report(diag::syntax, {place, place}, "';'",
                      at("}") && !peek().starts_line ? "'}'" : "the end of the line");
  if (in_unmatched_) throw Bail{};
}

void Parser::expect_closing_brace(Span opening) {
  if (accept("}")) return;
  report_expected("'}'").note("to close this", opening);
  if (in_unmatched_) throw Bail{};
}

Span Parser::expect_name(std::string_view what) {
  if (at_identifier()) return advance().span;
  Diagnostic& diagnostic = report_expected(what);
  if (peek().kind == TokenKind::keyword) diagnostic.note(fmt::format("'{}' is a reserved word", peek().text()));
  throw Bail{};
}

Span Parser::expect_qualified_name(std::string_view what) {
  const Span first = expect_name(what);
  return accept(".") ? first.through(expect_name(what)) : first;
}

Diagnostic& Parser::report_expected(std::string_view what) {
  const Token& token = peek();
  const bool after_error = token.kind == TokenKind::end && next_ > 0 && tokens_[next_ - 1].kind == TokenKind::error;
  if (token.kind == TokenKind::error || after_error) return diagnostics_.discarded();
  const std::string found = token.kind == TokenKind::end      ? "the end of the file"
                            : token.kind == TokenKind::string ? "a string"
                                                              : fmt::format("'{}'", token.text().substr(0, 40));
  Diagnostic& diagnostic = diagnostics_.report(diag::syntax, token.span, what, found);
  if (at("::")) diagnostic.suggestion = ".";
  return diagnostic;
}

void Parser::fail(std::string_view what) {
  report_expected(what);
  throw Bail{};
}

Syntax Parser::begin(SyntaxKind kind) const {
  Syntax node;
  node.kind = kind;
  node.span = node.name = peek().span;
  return node;
}

Syntax Parser::end(Syntax node) {
  node.span.end = std::max(node.span.end, tokens_[next_ - 1].span.end);
  for (const Syntax& child : node.children) node.height = std::max(node.height, child.height);
  if (++node.height > height_max) {
    diagnostics_.report(diag::limit, node.name, "the depth of this expression", height_max);
    throw Bail{};
  }
  return node;
}

Syntax Parser::recovering(Level level, Rule rule) {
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
