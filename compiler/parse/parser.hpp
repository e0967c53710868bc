// Recursive descent. A mistake is reported and thrown as Bail to the nearest statement or declaration, which skips to
// the next.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "parse/parse.hpp"

namespace ebb::compiler {

class Parser {
 public:
  Parser(Tokens tokens, Diagnostics& diagnostics) : tokens_(std::move(tokens)), diagnostics_(diagnostics) {}

  SyntaxTree run();

 private:
  struct Bail {};
  enum class Level : std::uint8_t { file, entity, block };
  using Rule = Syntax (Parser::*)();

  /// Counts one level of brackets or blocks.
  class Nesting {
   public:
    explicit Nesting(Parser& parser);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting();

   private:
    Parser& parser_;
    bool in_condition_;
  };

  // parser.cpp: tokens
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  [[nodiscard]] bool at(std::string_view text, std::size_t ahead = 0) const;
  [[nodiscard]] bool at_identifier(std::size_t ahead = 0) const;
  const Token& advance();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  void expect_semicolon();
  void expect_closing_brace(Span opening);
  Span expect_name(std::string_view what);
  Span expect_qualified_name(std::string_view what);
  Diagnostic& report_expected(std::string_view what);
  /// Adds a note, and returns true, if the mistake looks like a habit from another language.
  bool advise(Diagnostic& diagnostic, std::string_view expected) const;
  [[noreturn]] void fail(std::string_view what);
  /// Suggests the nearest of the words that could stand here.
  [[noreturn]] void fail(std::string_view what, const std::vector<std::string>& words);
  [[nodiscard]] Syntax begin(SyntaxKind kind) const;
  Syntax end(Syntax node);

  // recovery.cpp
  static int unclosed_braces(std::span<const Token> tokens);
  Syntax recovering(Level level, Rule rule);
  /// The token after the declaration that starts here, if its braces do not match; otherwise 0.
  [[nodiscard]] std::size_t end_if_unmatched() const;
  void skip_construct(Level level, std::size_t start);
  [[nodiscard]] bool at_declaration() const;
  [[nodiscard]] bool at_member() const;

  /// Parses items separated by commas, up to and including `closing`.
  template <class Item>
  void comma_list(Syntax& parent, std::string_view closing, Item item) {
    const Nesting nesting(*this);
    while (!accept(closing)) {
      parent.children.push_back(item());
      if (!accept(",") && !at(closing)) fail(fmt::format("',' or '{}'", closing));
    }
  }

  // declarations.cpp
  Syntax declaration();
  Syntax named(SyntaxKind kind, std::string_view what);
  Syntax import();
  void type_parameters(Syntax& owner);
  Syntax value_declaration(SyntaxKind kind);
  Syntax record_declaration(SyntaxKind kind);
  Syntax entity();
  Syntax member();
  Syntax signature();
  Syntax function();
  Syntax extern_function();
  Syntax field();
  Syntax priority();
  Syntax entity_name();
  Syntax state();

  // types.cpp
  Syntax type();
  /// One that an array's length may rightly follow.
  Syntax element_type();
  /// Whether `; length]` comes next.
  [[nodiscard]] bool at_array_length() const;
  Syntax array_length(Syntax array);

  // statements.cpp
  Syntax block();
  Syntax statement();
  Syntax simple_statement();
  Syntax action();
  Syntax timer_action(SyntaxKind kind);
  Syntax when();
  Syntax for_loop();
  Syntax conditional();
  Syntax match();
  Syntax arm();

  // expressions.cpp
  Syntax expression() { return binary(1); }
  Syntax condition();
  Syntax binary(int precedence_min);
  Syntax cast();
  Syntax unary();
  Syntax postfix(Syntax object);
  [[nodiscard]] bool block_continues() const;
  Syntax primary();
  Syntax name_expression();
  [[nodiscard]] bool at_fields(std::size_t ahead) const;
  Syntax list();
  Syntax leaf(SyntaxKind kind);
  Syntax parenthesised();
  static Syntax around(SyntaxKind kind, Syntax first);

  Tokens tokens_;
  Diagnostics& diagnostics_;
  SyntaxTree tree_;
  std::size_t next_ = 0;
  /// The first token of the innermost statement or declaration.
  std::size_t construct_start_ = 0;
  int nesting_ = 0;
  /// For each `{`, the token after its `}`, or else the last token.
  std::vector<std::size_t> block_ends_;
  bool braces_match_ = true;
  /// In a declaration whose braces do not match, all after the first mistake would be misread, so it is skipped.
  bool in_unmatched_ = false;
  /// Here `Name {` starts the block after a condition, unless a field and a colon follow.
  bool in_condition_ = false;
  /// Here it starts an event's fields.
  bool in_priority_ = false;
  /// Whether the statement just parsed is its block's value.
  bool is_value_ = false;
};

}  // namespace ebb::compiler
