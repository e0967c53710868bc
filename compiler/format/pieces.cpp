#include "format/pieces.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <llvm/ADT/StringExtras.h>

namespace ebb::compiler {
namespace {

using Role = Piece::Role;

bool is_operation(const Syntax& node) { return node.is(SyntaxKind::binary) || node.is(SyntaxKind::assign); }

void find_operators(const Syntax& node, std::set<const char*>& found) {
  if (is_operation(node)) found.insert(node.name.begin);
  for (const Syntax& child : node.children) find_operators(child, found);
}

class PieceMaker {
 public:
  std::vector<Piece> run(std::string_view text, const Tokens& tokens, const SyntaxTree& tree) {
    for (const Syntax& declaration : tree.declarations) find_operators(declaration, operators_);
    const char* previous_end = text.data();
    for (const Token& token : tokens) {
      add_comments({previous_end, token.span.begin});
      if (token.kind != TokenKind::end) add_token(token);
      previous_end = token.span.end;
    }
    for (const Syntax& declaration : tree.declarations) {
      const std::size_t first = index_of(declaration.span);
      const bool is_extern = declaration.is(SyntaxKind::function) && !declaration[1].present();
      pieces_[is_extern ? token_before(first) : first].starts_item = true;
      mark(declaration);
    }
    for (std::size_t i = 1; i < pieces_.size(); ++i) join(pieces_[i - 1], pieces_[i]);
    return std::move(pieces_);
  }

 private:
  void add(std::string_view text, Role role) {
    Piece piece{.text = text, .role = role, .breaks = std::exchange(breaks_, 0)};
    piece.is_operator = operators_.contains(text.data());
    piece.depth = static_cast<std::uint8_t>(std::min<std::size_t>(open_.size(), 255));
    if (!open_.empty()) piece.bracket = open_.back();
    if (role == Role::closer) {
      pieces_[open_.back()].closer = pieces_.size();
      open_.pop_back();
    } else if (role == Role::opener) {
      piece.anchor = pieces_.size();
      open_.push_back(pieces_.size());
    }
    pieces_.push_back(piece);
  }

  /// `gap` lies between two tokens.
  void add_comments(std::string_view gap) {
    while (!gap.empty()) {
      std::size_t length = 1;
      if (gap.starts_with("//")) {
        length = std::min(gap.find('\n'), gap.size());
        add(llvm::StringRef(gap.substr(0, length)).rtrim(), Role::line_comment);
      } else if (gap.starts_with("/*")) {
        length = gap.find("*/", 2) + 2;
        add(gap.substr(0, length), Role::block_comment);
      } else if (gap.front() == '\n' && breaks_ < 2) {
        ++breaks_;
      }
      gap.remove_prefix(length);
    }
  }

  void add_token(const Token& token) {
    std::string_view text = token.text();
    if (token.kind != TokenKind::symbol || operators_.contains(text.data()))
      return add(text, token.kind == TokenKind::symbol ? Role::symbol : Role::word);
    // An angle that is no operator is a type's bracket. The lexer may have joined it to the next, or to an `=`.
    for (; text.starts_with('>'); text.remove_prefix(1)) add(text.substr(0, 1), Role::closer);
    if (text.empty()) return;
    const auto is_among = [&](std::string_view symbols) { return symbols.find(text) != std::string_view::npos; };
    add(text, is_among("([{<") ? Role::opener : is_among(")]}") ? Role::closer : Role::symbol);
  }

  [[nodiscard]] std::size_t index_of(Span span) const {
    const auto found = std::partition_point(pieces_.begin(), pieces_.end(),
                                            [&](const Piece& piece) { return piece.text.data() < span.begin; });
    return static_cast<std::size_t>(found - pieces_.begin());
  }

  [[nodiscard]] std::size_t token_before(std::size_t i) const {
    do --i;
    while (pieces_[i].is_comment());
    return i;
  }

  void mark_items(const Syntax& owner, std::size_t first_child) {
    for (std::size_t i = first_child; i < owner.children.size(); ++i) {
      if (!owner[i].present() || owner[i].is(SyntaxKind::type_parameter)) continue;
      Piece& item = pieces_[index_of(owner[i].span)];
      item.starts_item = true;
      pieces_[item.bracket].holds_items = true;
      if (!owner.is(SyntaxKind::block)) pieces_[item.bracket].anchor = index_of(owner.name);
    }
  }

  /// An arm's body is a block even if it has no braces, and then starts where its statement does.
  static bool has_braces(const Syntax& node) {
    return node.is(SyntaxKind::block) && (!node[0].present() || node[0].span.begin != node.span.begin);
  }

  /// Indents each body from the line on which its owner starts, however many lines the head takes.
  void anchor_bodies(const Syntax& owner, Span first) {
    std::size_t previous = Piece::none;
    const bool is_conditional = owner.is(SyntaxKind::conditional);
    for (std::size_t i = 0; i < owner.children.size(); ++i) {
      const bool is_last = i + 1 == owner.children.size();
      const bool is_body = is_conditional || owner.is(SyntaxKind::function) ? i % 2 == 1 || is_last : is_last;
      if (!is_body || !has_braces(owner[i])) continue;
      const std::size_t brace = index_of(owner[i].name);
      pieces_[brace].anchor = index_of(first);
      if (is_conditional && previous != Piece::none) pieces_[previous].next_branch = brace;
      previous = brace;
    }
  }

  void mark_clause_before(const Syntax& node) {
    if (node.present()) pieces_[token_before(index_of(node.span))].seam = Piece::clause;
  }

  void mark(const Syntax& node) {
    using enum SyntaxKind;
    if (!node.present()) return;
    if (node.kind < SyntaxKind::let) pieces_[index_of(node.span)].starts_operand = true;
    for (const Syntax& child : node.children) mark(child);
    switch (node.kind) {
      case unary: pieces_[index_of(node.name)].is_prefix = true; break;
      case binary:
        pieces_[index_of(node.name)].seam = static_cast<std::uint8_t>(Piece::operation + info(node.op).precedence);
        break;
      case block:
        if (has_braces(node)) mark_items(node, 0);
        break;
      case match:
      case structure:
      case event:
      case output:
      case input:
      case entity: mark_items(node, 1); break;
      case conditional: anchor_bodies(node, node.name); break;
      case function: mark_clause_before(node[0]); [[fallthrough]];
      case arm:
      case while_loop:
      case for_range:
      case for_each:
      case handler: anchor_bodies(node, node.span); break;
      case schedule:
      case cancel:
      case record_sample:
        if (node[0].present()) pieces_[index_of(node[0].span)].starts_operand = false;
        break;
      case after:
      case at: mark_clause_before(node[0]); break;
      case send: mark_clause_before(node[1]); break;
      case param: mark_clause_before(node[2]); break;
      default: break;
    }
  }

  static bool needs_space(const Piece& left, const Piece& right) {
    if (left.is_comment() || right.is_comment()) return left.text != "(" && left.text != "[";
    if (left.role == Role::opener) return left.text == "{" && right.text != "}";
    if (right.role == Role::closer) return right.text == "}";
    // `1.` would lose its point to what follows.
    if (right.text.starts_with('.')) return left.text.ends_with('.');
    if (left.is_prefix || left.text.starts_with('.')) return false;
    if (right.role == Role::opener) return right.text == "{" || right.starts_operand;
    return right.text != "," && right.text != ";" && right.text != ":";
  }

  /// Decides what goes between two pieces, but for the breaks that the layout adds.
  void join(const Piece& left, Piece& right) const {
    right.has_space = needs_space(left, right);
    if (left.text == "," && !right.is_comment() && right.role != Role::closer && left.bracket != Piece::none &&
        !pieces_[left.bracket].holds_items && pieces_[left.bracket].text != "<")
      right.seam = Piece::after_comma;
    // In a condition, a block is only an operand if its line goes on.
    if (right.is_operator && (left.text == "}" || left.is_comment())) right.seam = Piece::no_seam;
    if (right.breaks == 2 && (left.role == Role::opener || right.role == Role::closer)) right.breaks = 1;
    if (left.is_comment() || right.is_comment()) return;
    const bool opens_body = right.text == "{" && !right.starts_item && left.role != Role::opener && left.text != ",";
    const bool is_empty = left.role == Role::opener && right.role == Role::closer;
    if (opens_body || is_empty || right.text == "else" || left.text == "else" || right.text == "," || right.text == ";")
      right.breaks = 0;
  }

  std::set<const char*> operators_;
  std::vector<Piece> pieces_;
  std::vector<std::size_t> open_;
  std::uint8_t breaks_ = 0;
};

}  // namespace

std::vector<Piece> pieces_of(std::string_view text, const Tokens& tokens, const SyntaxTree& tree) {
  return PieceMaker().run(text, tokens, tree);
}

}  // namespace ebb::compiler
