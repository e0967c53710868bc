#include "lint/checks/source.hpp"

#include <clang/AST/ASTLambda.h>
#include <clang/AST/StmtCXX.h>
#include <clang/Basic/FileManager.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>
#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace ebb::lint {

using namespace clang;

namespace {

constexpr std::size_t text_max = 60;
constexpr std::size_t decisions_shown = 3;

Note note_on_decision(const Decision& decision, const Source& source) {
  if (const auto* loop = dyn_cast_or_null<CXXForRangeStmt>(decision.label)) {
    return {source.place(*loop->getRangeInit()), fmt::format("'{}' has {} element", source.text(*loop->getRangeInit()),
                                                             decision.taken ? "another" : "no further")};
  }
  const auto* label = dyn_cast_or_null<CaseStmt>(decision.label);
  const std::string outcome = label != nullptr            ? "is " + source.text(*label->getLHS())
                              : decision.label != nullptr ? "matches no case"
                              : decision.taken            ? "is true"
                                                          : "is false";
  return {source.place(*decision.condition), fmt::format("'{}' {}", source.text(*decision.condition), outcome)};
}

}  // namespace

Place place_in(const SourceManager& sources, FileID file, unsigned begin, unsigned end) {
  const OptionalFileEntryRef entry = sources.getFileEntryRefForID(file);
  return entry ? Place{sources.getFileManager().getCanonicalName(*entry).str(), begin, end} : Place{};
}

std::string callee_name(const Stmt& call) {
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&call))
    return construction->getConstructor()->getNameAsString();
  const NamedDecl* callee = isa<CallExpr>(call) ? callee_of(cast<CallExpr>(call)) : nullptr;
  return callee != nullptr ? callee->getNameAsString() : "";
}

Place Source::place(SourceRange range) const {
  if (range.isInvalid()) return {};
  const SourceManager& sources = context.getSourceManager();
  const auto [file, begin] = sources.getDecomposedLoc(sources.getFileLoc(range.getBegin()));
  SourceLocation last = sources.getFileLoc(range.getEnd());
  if (range.getEnd().isMacroID() && !sources.isMacroArgExpansion(range.getBegin()))
    last = sources.getExpansionRange(range.getEnd()).getEnd();
  const auto [last_file, last_offset] = sources.getDecomposedLoc(last);
  const unsigned end = last_offset + Lexer::MeasureTokenLength(last, sources, context.getLangOpts());
  const auto [entry, is_new] = paths_.try_emplace(file);
  if (is_new) entry->second = place_in(sources, file, 0, 0).file;
  return {entry->second, begin, last_file == file ? std::max(begin, end) : begin};
}

Place Source::place(const Object& object) const {
  if (object.declaration != nullptr) return place(*object.declaration);
  return object.expression != nullptr ? place(*object.expression) : Place{};
}

std::string Source::text(const Stmt& statement) const {
  const SourceManager& sources = context.getSourceManager();
  std::string raw =
      Lexer::getSourceText(CharSourceRange::getTokenRange(statement.getSourceRange()), sources, context.getLangOpts())
          .str();
  if (raw.empty()) {
    llvm::raw_string_ostream out(raw);
    statement.printPretty(out, nullptr, context.getPrintingPolicy());
  }
  SmallVector<StringRef> words;
  llvm::SplitString(raw, words);
  const std::string line = llvm::join(words, " ");
  return line.size() > text_max ? line.substr(0, text_max - 3) + "..." : line;
}

std::string Source::name(QualType type) const {
  PrintingPolicy policy = context.getPrintingPolicy();
  policy.AnonymousTagLocations = false;
  const std::string written = type.getUnqualifiedType().getAsString(policy);
  return written.starts_with("typename ") ? name(type.getCanonicalType()) : written;
}

std::string Source::key(const FunctionDecl& function) const {
  if (function.isExternC()) return function.getNameAsString();
  if (function.isExternallyVisible() && !function.isTemplateInstantiation() && !isLambdaCallOperator(&function))
    return qualified_name(function) + function.getType().getCanonicalType().getAsString();
  const Place first = place(*function.getFirstDecl());
  std::string instance;
  llvm::raw_string_ostream out(instance);
  function.getNameForDiagnostic(out, context.getPrintingPolicy(), true);
  return fmt::format("{}:{}:{}", first.file, first.begin, instance);
}

std::vector<Note> Source::notes_on_calls(ArrayRef<const Expr*> calls) const {
  std::vector<Note> notes;
  for (std::size_t i = 0; i < calls.size(); ++i) {
    const std::string deed = i + 1 == calls.size() ? "sends it" : "passes it on";
    notes.push_back({place(*calls[i]), i == 0 ? "" : fmt::format("'{}' {} here", callee_name(*calls[i - 1]), deed)});
  }
  return notes;
}

std::vector<Note> Source::notes_on_path(const Decision* path, const Decision* other) const {
  std::vector<const Decision*> decisions;
  for (const Decision* fork = common_part(path, other); path != fork; path = path->previous) decisions.push_back(path);
  std::vector<Note> notes;
  for (const Decision* decision : llvm::reverse(ArrayRef(decisions).take_back(decisions_shown))) {
    Note note = note_on_decision(*decision, *this);
    if (llvm::any_of(notes, [&](const Note& earlier) { return earlier.text.ends_with(note.text); })) continue;
    note.text.insert(0, notes.empty() ? "on the path where " : "and ");
    notes.push_back(std::move(note));
  }
  return notes;
}

}  // namespace ebb::lint
