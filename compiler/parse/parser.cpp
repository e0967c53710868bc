#include "parse/parser.hpp"

#include <algorithm>

#include "parse/habits.hpp"

namespace ebb::compiler {
namespace {

// Generated C++ nests a few times deeper than its source, and C++ compilers stop at 256.
constexpr int nesting_max = 48;
constexpr int height_max = 400;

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
  if (peek().kind == TokenKind::keyword && diagnostic.notes.empty())
    diagnostic.note(fmt::format("'{}' is a reserved word", peek().text()));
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
  if (!advise(diagnostic, what) && at("::")) diagnostic.suggestion = ".";
  return diagnostic;
}

bool Parser::advise(Diagnostic& diagnostic, std::string_view expected) const {
  const std::string_view advice = advice_for({tokens_, construct_start_, next_, expected});
  if (!advice.empty()) diagnostic.note(std::string(advice));
  return !advice.empty();
}

void Parser::fail(std::string_view what, const std::vector<std::string>& words) {
  Diagnostic& diagnostic = report_expected(what);
  if (diagnostic.notes.empty()) diagnostic.suggest(peek().text(), words);
  throw Bail{};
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

}  // namespace ebb::compiler
