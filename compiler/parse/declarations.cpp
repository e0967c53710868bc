#include <llvm/ADT/StringExtras.h>

#include "parse/parser.hpp"

namespace ebb::compiler {
namespace {

/// The `link` of `"net/link.ebb"`, or null if that is no name.
Span stem_of(Span literal) {
  llvm::StringRef path = literal.text().substr(1);
  if (!path.consume_back(".ebb\"")) return {};
  const llvm::StringRef stem = path.substr(path.rfind('/') + 1);
  const bool is_name = !stem.empty() && !llvm::isDigit(stem.front()) &&
                       llvm::all_of(stem, [](char c) { return llvm::isAlnum(c) || c == '_'; });
  return is_name ? Span{stem.begin(), stem.end()} : Span{};
}

}  // namespace

/// Takes the introducing word and the name after it.
Syntax Parser::named(SyntaxKind kind, std::string_view what) {
  Syntax node = begin(kind);
  node.text = advance().doc;
  const bool is_use = kind == SyntaxKind::handler || kind == SyntaxKind::record_sample || kind == SyntaxKind::subscribe;
  node.name = is_use ? expect_qualified_name(what) : expect_name(what);
  return node;
}

Syntax Parser::import() {
  Syntax node = begin(SyntaxKind::import);
  advance();
  if (peek().kind == TokenKind::string) {
    node.name = stem_of(peek().span);
    node.children.push_back(leaf(SyntaxKind::string));
  } else {
    if (!accept("std")) fail("'std.name', or a path in quotes such as \"link.ebb\"");
    expect(".");
    node.children.push_back(begin(SyntaxKind::name));
    node.name = expect_name("a module");
  }
  if (accept("as")) {
    node.name = expect_name("a name for the module");
  } else if (node.name.begin == nullptr && node[0].text.ends_with(".ebb")) {
    fail("'as' and a name for the module, since its file's is not one");
  }
  expect_semicolon();
  return end(std::move(node));
}

void Parser::type_parameters(Syntax& owner) {
  if (!accept("<")) return;
  do {
    owner.children.push_back(begin(SyntaxKind::type_parameter));
    expect_name("a name for a type");
  } while (accept(",") && !at(">"));
  expect(">");
}

Syntax Parser::declaration() {
  if (at("import")) return import();
  if (at("let")) return value_declaration(SyntaxKind::let);
  if (at("const")) return value_declaration(SyntaxKind::constant);
  if (at("param")) return value_declaration(SyntaxKind::param);
  if (at("struct")) return record_declaration(SyntaxKind::structure);
  if (at("event")) return record_declaration(SyntaxKind::event);
  if (at("output")) return record_declaration(SyntaxKind::output);
  if (at("entity")) return entity();
  if (at("input")) return record_declaration(SyntaxKind::input);
  if (at("fn")) return function();
  if (at("extern")) return extern_function();
  if (at("enum")) {
    Syntax node = named(SyntaxKind::enumeration, "a name");
    expect("{");
    comma_list(node, "}", [&] {
      Syntax enumerator = begin(SyntaxKind::name);
      enumerator.text = peek().doc;
      expect_name("an enumerator");
      return enumerator;
    });
    return end(std::move(node));
  }
  Syntax node;
  if (at("model")) {
    node = named(SyntaxKind::model, "the model's name");
  } else if (at("stat")) {
    node = named(SyntaxKind::stat, "a name");
    expect(":");
    Syntax kind = begin(SyntaxKind::call);
    expect_name("counter, tally, level or histogram");
    if (accept("(")) comma_list(kind, ")", [&] { return expression(); });
    node.children.push_back(end(std::move(kind)));
  } else if (at("until")) {
    node = begin(SyntaxKind::until);
    advance();
    node.children.push_back(expression());
  } else if (at("lookahead")) {
    node = begin(SyntaxKind::lookahead);
    advance();
    node.children.push_back(expression());
    node.children.push_back(accept("from") ? entity_name() : Syntax{});
    node.children.push_back(accept("to") ? entity_name() : Syntax{});
    if (!at(";") && !peek().starts_line && peek().kind != TokenKind::error) {
      report_expected("';'").note("the form is 'lookahead DELAY from A to B;', with entity types for A and B");
      throw Bail{};
    }
  } else if (at_member()) {
    report_expected("a declaration").notes = {{{}, "this belongs inside an entity"}};
    throw Bail{};
  } else {
    fail("a declaration", {"model", "const", "param", "until", "enum", "struct", "event", "output", "stat", "entity",
                           "fn", "input", "extern", "import", "lookahead"});
  }
  expect_semicolon();
  return end(std::move(node));
}

Syntax Parser::value_declaration(SyntaxKind kind) {
  Syntax node = named(kind, "a name");
  const bool has_type = accept(":");
  node.children.push_back(has_type ? type() : Syntax{});
  const bool needs_value = !has_type || (kind != SyntaxKind::var && kind != SyntaxKind::state);
  if (needs_value && !at("=")) fail(has_type ? "'=' and a value" : "':' or '='");
  node.children.push_back(accept("=") ? expression() : Syntax{});
  if (kind == SyntaxKind::param) node.children.push_back(accept("where") ? expression() : Syntax{});
  expect_semicolon();
  return end(std::move(node));
}

Syntax Parser::entity_name() {
  Syntax node = begin(SyntaxKind::name);
  node.name = expect_qualified_name("an entity");
  return end(std::move(node));
}

Syntax Parser::priority() {
  if (!accept("priority")) return {};
  in_priority_ = true;
  Syntax value = expression();
  in_priority_ = false;
  return value;
}

Syntax Parser::field() {
  Syntax node = begin(SyntaxKind::field);
  node.text = peek().doc;
  expect_name("a name");
  expect(":");
  node.children.push_back(type());
  return end(std::move(node));
}

Syntax Parser::record_declaration(SyntaxKind kind) {
  Syntax node = named(kind, "a name");
  node.children.push_back(kind == SyntaxKind::event ? priority() : Syntax{});
  if (kind == SyntaxKind::event && accept(";")) return end(std::move(node));
  if (kind == SyntaxKind::structure) type_parameters(node);
  if (kind != SyntaxKind::structure && at("<")) fail("'{', since only a struct or function can be generic");
  const Span opening = peek().span;
  expect("{");
  const auto at_method = [&] { return kind == SyntaxKind::structure && at("fn"); };
  const auto at_end = [&] { return at("}") || at_declaration(); };
  while (!at_end()) {
    if (at_method()) {
      node.children.push_back(function());
      accept(",");
    } else {
      node.children.push_back(field());
      if (!accept(",") && !at_end() && !at_method()) fail("',' or '}'");
    }
  }
  expect_closing_brace(opening);
  if (kind == SyntaxKind::input && accept("=")) {
    node.children[0] = expression();
    expect_semicolon();
  }
  return end(std::move(node));
}

Syntax Parser::signature() {
  Syntax node = named(SyntaxKind::function, "a name");
  node.children.resize(2);
  type_parameters(node);
  expect("(");
  comma_list(node, ")", [&] { return field(); });
  if (accept("->")) node.children[0] = type();
  return node;
}

Syntax Parser::function() {
  Syntax node = signature();
  node.children[1] = block();
  return end(std::move(node));
}

Syntax Parser::extern_function() {
  std::string doc(advance().doc);
  if (!at("fn")) fail("'fn'");
  Syntax node = signature();
  node.text = std::move(doc);
  if (at("{")) fail("';', since its body is in C++");
  expect_semicolon();
  return end(std::move(node));
}

Syntax Parser::entity() {
  Syntax node = named(SyntaxKind::entity, "a name");
  node.children.emplace_back();
  if (accept("[")) {
    node.children[0] = expression();
    expect("]");
  }
  const Span opening = peek().span;
  expect("{");
  while (!at("}") && peek().kind != TokenKind::end && !at_declaration()) {
    if (!accept(";")) node.children.push_back(recovering(Level::entity, &Parser::member));
  }
  expect_closing_brace(opening);
  return end(std::move(node));
}

Syntax Parser::state() {
  const Token& first = peek();
  Syntax marker = at("noncore") ? leaf(SyntaxKind::name) : Syntax{};
  if (!at("state")) fail("'state'");
  if (at("noncore", 1) && at_identifier(2)) fail("'noncore' before 'state'");
  Syntax node = value_declaration(SyntaxKind::state);
  node.span.begin = first.span.begin;
  node.text = first.doc;
  node.children.push_back(std::move(marker));
  return node;
}

Syntax Parser::member() {
  if (at("state") || at("noncore")) return state();
  if (at("fn")) return function();
  Syntax node;
  if (at("timer")) {
    node = named(SyntaxKind::timer, "a name");
    const bool keyed = accept("(");
    node.children.push_back(keyed ? field() : Syntax{});
    if (keyed) expect(")");
    node.children.push_back(priority());
    expect_semicolon();
  } else if (at("on")) {
    node = named(SyntaxKind::handler, "an event or timer");
    node.children.emplace_back();
    if (accept("(")) {
      node.children[0] = begin(SyntaxKind::name);
      expect_name("a name for the payload");
      expect(")");
    }
    node.children.push_back(block());
  } else if (at("init") || at("finish") || at("restore")) {
    node = begin(at("init") ? SyntaxKind::init : at("finish") ? SyntaxKind::finish : SyntaxKind::restore);
    node.text = advance().doc;
    node.children.push_back(block());
  } else {
    fail("'state', 'timer', 'init', 'on', 'finish' or 'fn'",
         {"state", "timer", "init", "on", "finish", "fn", "noncore", "restore"});
  }
  return end(std::move(node));
}

}  // namespace ebb::compiler
