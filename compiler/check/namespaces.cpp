#include "check/namespaces.hpp"

#include <algorithm>
#include <array>

#include <llvm/ADT/StringExtras.h>

#include "check/advice.hpp"
#include "load/standard_library.hpp"

namespace ebb::compiler {
namespace {

bool is_in_word(char c) { return llvm::isAlnum(c) || c == '_'; }

Diagnostic& advise_import(Diagnostic& diagnostic, std::string_view name) {
  if (std::ranges::count(standard_modules(), name, &StandardModule::name) != 0)
    diagnostic.note(fmt::format("for the standard module, add 'import std.{};'", name));
  for (const StandardModule& one : standard_modules()) {
    if (diagnostic.suggestion.empty() && !name.starts_with('_') &&
        one.text.find(fmt::format("\nfn {}(", name)) != std::string_view::npos)
      diagnostic.note(fmt::format("for '{0}.{1}', add 'import std.{0};'", one.name, name));
  }
  return diagnostic;
}

}  // namespace

std::string_view Namespace::describe(std::string_view name) const {
  if (const auto* type = find_named(types, name)) {
    if (!(*type)->is(TypeKind::record)) return "an enum";
    return std::array{"a struct", "an event", "an output"}.at(static_cast<std::size_t>((*type)->record->role));
  }
  if (generic_structs.contains(name)) return "a struct";
  if (entities.contains(name)) return "an entity";
  if (constants.contains(name)) return "a constant";
  if (params.contains(name)) return "a parameter";
  if (lets.contains(name)) return "a value";
  if (stats.contains(name)) return "a statistic";
  if (functions.contains(name)) return "a function";
  return imports.contains(name) ? "a module" : "";
}

Namespaces::Namespaces(const Program& program, const Sources& sources, Model& model, Diagnostics& diagnostics)
    : sources_(sources), diagnostics_(diagnostics), files_(program.units.size()) {
  for (std::size_t id = 0; id < files_.size(); ++id) {
    const Unit& unit = program.units[id];
    const Module& module = model.modules.emplace_back(unit.module);
    if (id != 0) files_[id].module = &module;
    skipped_names_.insert(unit.tree.skipped_names.begin(), unit.tree.skipped_names.end());
    for (const Syntax& import : unit.tree.declarations) {
      if (!import.is(SyntaxKind::import)) continue;
      const auto loaded = unit.imports.find(&import);
      files_[id].imports.emplace(import.name.text(), loaded != unit.imports.end() ? &files_[loaded->second] : nullptr);
    }
  }
}

std::string_view Namespaces::first_word(Span name) { return llvm::StringRef(name.text()).take_while(is_in_word); }

std::string_view Namespaces::last_word(Span name) {
  const char* begin = name.end;
  while (begin != name.begin && is_in_word(begin[-1])) --begin;
  return {begin, name.end};
}

const Namespace* Namespaces::home_of(Span name) const {
  if (!is_qualified(name)) return &at(name);
  const auto* imported = find_named(at(name).imports, first_word(name));
  return imported != nullptr ? *imported : nullptr;
}

Declaration Namespaces::qualified(const Syntax& syntax) const {
  Declaration declaration = declaration_of(syntax);
  declaration.module = at(syntax.name).module;
  if (declaration.module == nullptr) return declaration;
  declaration.word = declaration.name;
  declaration.name = fmt::format("{}.{}", declaration.module->name, declaration.word);
  return declaration;
}

void Namespaces::check_access(Span use, Span declared) {
  if (use.text().starts_with('_') && &at(use) != &at(declared))
    diagnostics_.report(diag::private_name, use, use.text());
}

Diagnostic& Namespaces::report_unknown_module(Span name) {
  const std::string_view word = first_word(name);
  if (at(name).imports.contains(word) || !reported_unknown_.emplace(word, "module").second)
    return diagnostics_.discarded();
  std::vector<std::string> modules;
  add_names(modules, at(name).imports);
  const Span span{name.begin, name.begin + word.size()};
  return advise_import(report_missing(word, diag::unknown_name, span, "module", word).suggest(word, modules), word);
}

Diagnostic& Namespaces::report_unknown(Span name, std::string_view what, const std::vector<std::string>& candidates,
                                       bool caller_explains) {
  const Namespace* home = home_of(name);
  if (home == nullptr) return report_unknown_module(name);
  const std::string_view word = last_word(name);
  if (const std::string_view actual = home->describe(word); !actual.empty()) {
    if (is_private(name)) return diagnostics_.report(diag::private_name, name, word);
    const char* article = std::string_view("aeiou").find(what.front()) == std::string_view::npos ? "a" : "an";
    Diagnostic& diagnostic =
        report_missing(word, diag::wrong_kind, name, name.text(), actual, fmt::format("{} {}", article, what));
    advise_on_use(diagnostic, actual, what, name.text());
    return diagnostic;
  }
  // Every use of a name whose declaration is missing is the same mistake.
  if (!reported_unknown_.emplace(name.text(), what).second) return diagnostics_.discarded();
  Diagnostic& diagnostic = report_missing(word, diag::unknown_name, name, what, name.text());
  if (caller_explains) return diagnostic;
  diagnostic.suggest(name.text(), candidates);
  if (is_qualified(name)) {
    if (home->module->is_standard) advise_on_name(diagnostic, what, word);
    return diagnostic;
  }
  for (const auto& [alias, module] : home->imports) {
    if (module == nullptr || word.starts_with('_') || module->imports.contains(word) || module->describe(word).empty())
      continue;
    diagnostic.suggestion = fmt::format("{}.{}", alias, word);
    return diagnostic;
  }
  advise_on_name(diagnostic, what, word);
  return advise_import(diagnostic, word);
}

}  // namespace ebb::compiler
