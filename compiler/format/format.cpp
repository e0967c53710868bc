#include "format/format.hpp"

#include <algorithm>
#include <stdexcept>

#include "format/layout.hpp"
#include "lex/lex.hpp"
#include "parse/parse.hpp"

namespace ebb::compiler {
namespace {

bool same_syntax(const std::vector<Syntax>& left, const std::vector<Syntax>& right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(), [](const Syntax& a, const Syntax& b) {
    return a.kind == b.kind && a.op == b.op && a.text == b.text && same_syntax(a.children, b.children);
  });
}

}  // namespace

std::optional<std::string> format_source(const SourceFile& file, Diagnostics& diagnostics) try {
  if (const char* legacy = file.first_legacy_character) {
    diagnostics.report(diag::unknown_encoding, {legacy, legacy});
    return std::nullopt;
  }
  const Tokens tokens = lex(file, diagnostics);
  const SyntaxTree tree = parse(tokens, diagnostics);
  if (diagnostics.has_errors()) return std::nullopt;
  std::string text = lay_out(pieces_of(file.text, tokens, tree));
  // This is about to replace the user's only copy.
  Diagnostics again;
  if (!same_syntax(tree.declarations, parse(lex({file.name, text}, again), again).declarations) || again.has_errors())
    throw std::logic_error(fmt::format("formatting would change the meaning of '{}'; this is a bug in Ebb", file.name));
  return text;
} catch (const Diagnostics::GaveUp&) {
  return std::nullopt;
}

}  // namespace ebb::compiler
