#include "lint/driver/suppress.hpp"

#include <clang/Basic/LangOptions.h>
#include <clang/Lex/Lexer.h>
#include <llvm/ADT/StringExtras.h>

namespace ebb::lint {
namespace {

using llvm::StringRef;

struct Suppression {
  unsigned first_line;
  unsigned last_line;
  /// What is in its brackets.
  StringRef names;
};

bool names_check(StringRef names, Check check) {
  return llvm::any_of(llvm::split(names, ','), [&](StringRef name) {
    name = name.trim();
    name.consume_front("ebb-");
    return name == "*" || name == StringRef(info(check).name) ||
           (check == Check::uninitialised && name == "uninitialized");
  });
}

/// The lexer tells comments from strings that only look like them.
std::vector<StringRef> comments_in(const std::string& text) {
  clang::LangOptions language;
  language.CPlusPlus = language.CPlusPlus11 = language.CPlusPlus14 = language.LineComment = language.RawStringLiterals =
      1;
  clang::Lexer lexer({}, language, text.data(), text.data(), text.data() + text.size());
  lexer.SetCommentRetentionState(true);
  std::vector<StringRef> comments;
  for (bool is_last = false; !is_last;) {
    clang::Token token{};
    is_last = lexer.LexFromRawLexer(token);
    if (token.is(clang::tok::comment))
      comments.emplace_back(lexer.getBufferLocation() - token.getLength(), token.getLength());
  }
  return comments;
}

std::vector<Suppression> suppressions_in(const std::string& file, Files& files) {
  const std::string& text = files.text(file);
  std::vector<Suppression> found;
  std::vector<Suppression> open;
  if (!StringRef(text).contains("NOLINT")) return found;
  for (StringRef rest : comments_in(text)) {
    while (rest.contains("NOLINT")) {
      rest = rest.split("NOLINT").second;
      const unsigned line = files.position(file, static_cast<unsigned>(rest.data() - text.data())).line;
      const StringRef form = rest.take_while(llvm::isAlnum);
      rest = rest.drop_front(form.size());
      const StringRef names = rest.consume_front("(") ? rest.split(')').first : "*";
      if (form.empty()) found.push_back({line, line, names});
      if (form == "NEXTLINE") found.push_back({line + 1, line + 1, names});
      if (form == "BEGIN") open.push_back({line, line, names});
      if (form == "END" && !open.empty()) {
        found.push_back({open.back().first_line, line, open.back().names});
        open.pop_back();
      }
    }
  }
  return found;
}

}  // namespace

void drop_suppressed(std::vector<Finding>& findings, Files& files) {
  std::map<std::string, std::vector<Suppression>> by_file;
  std::erase_if(findings, [&](const Finding& finding) {
    const Place& place = finding.place;
    if (finding.check == Check::compile || place.file.empty()) return false;
    const auto [entry, is_new] = by_file.try_emplace(place.file);
    if (is_new) entry->second = suppressions_in(place.file, files);
    // A call may span lines, and a comment on any of them counts.
    return llvm::any_of(entry->second, [&](const Suppression& one) {
      return one.first_line <= files.position(place.file, place.end).line &&
             files.position(place.file, place.begin).line <= one.last_line && names_check(one.names, finding.check);
    });
  });
}

}  // namespace ebb::lint
