// What the names at the top level of each file stand for. A name's place in the source says which file's apply.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "diagnostics/diagnostics.hpp"
#include "load/load.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

template <class T>
using ByName = std::map<std::string, T, std::less<>>;

template <class T>
const T* find_named(const ByName<T>& table, std::string_view name) {
  const auto found = table.find(name);
  return found == table.end() ? nullptr : &found->second;
}

template <class T>
void add_names(std::vector<std::string>& names, const ByName<T>& table) {
  for (const auto& entry : table) names.push_back(entry.first);
}

/// For any range of Declarations.
std::optional<std::size_t> index_of(const auto& declarations, std::string_view name) {
  for (std::size_t i = 0; i < declarations.size(); ++i) {
    if (declarations[i].name == name) return i;
  }
  return std::nullopt;
}

std::vector<std::string> names_of(const auto& declarations) {
  std::vector<std::string> names;
  names.reserve(declarations.size());
  for (const Declaration& declaration : declarations) names.push_back(declaration.name);
  return names;
}

inline Declaration declaration_of(const Syntax& syntax) {
  return {std::string(syntax.name.text()), syntax.text, syntax.name};
}

struct Namespace {
  /// Null for the main file.
  const Module* module = nullptr;
  /// Null for a module that could not be loaded.
  ByName<const Namespace*> imports;

  ByName<const Type*> types;
  ByName<const Syntax*> generic_structs;
  ByName<const Entity*> entities;
  ByName<const Syntax*> constants;
  ByName<std::size_t> params;
  ByName<std::size_t> lets;
  ByName<std::size_t> stats;
  ByName<const Syntax*> functions;

  /// Types, entities, constants and modules share one C++ namespace, and all that has a value shares one Ebb one.
  ByName<Span> type_names;
  ByName<Span> value_names;
  ByName<Span> stat_names;
  ByName<Span> function_names;

  /// Such as `a constant`, or empty.
  [[nodiscard]] std::string_view describe(std::string_view name) const;
};

class Namespaces {
 public:
  /// Copies the modules into the model.
  Namespaces(const Program& program, const Sources& sources, Model& model, Diagnostics& diagnostics);

  /// Of the file in which the text lies.
  [[nodiscard]] Namespace& at(Span place) { return files_[sources_.file_of(place.begin)]; }
  [[nodiscard]] const Namespace& at(Span place) const { return files_[sources_.file_of(place.begin)]; }
  [[nodiscard]] Namespace& main() { return files_.front(); }
  [[nodiscard]] bool is_standard(Span place) const {
    return at(place).module != nullptr && at(place).module->is_standard;
  }

  /// `name` may be `module.name`, here and below. Returns null if the table has no such name that may be used there.
  template <class T>
  [[nodiscard]] const T* find(ByName<T> Namespace::* table, Span name) const {
    const Namespace* home = home_of(name);
    return home != nullptr && !is_private(name) ? find_named(home->*table, last_word(name)) : nullptr;
  }
  /// Adds what might have been meant, as it would be written there.
  template <class T>
  void add_candidates(std::vector<std::string>& names, ByName<T> Namespace::* table, Span name) const {
    const Namespace* home = home_of(name);
    if (home == nullptr) return;
    const std::string prefix = is_qualified(name) ? std::string(first_word(name)) + "." : "";
    for (const auto& entry : home->*table) {
      if (prefix.empty() || !entry.first.starts_with('_')) names.push_back(prefix + entry.first);
    }
  }
  /// Of a declaration at the top level.
  [[nodiscard]] Declaration qualified(const Syntax& syntax) const;
  /// Reports the use of a field or method that belongs to another file.
  void check_access(Span use, Span declared);

  /// Reports unless the name may have been declared in code that did not parse.
  template <class... Arguments>
  Diagnostic& report_missing(std::string_view name, const DiagnosticKind& kind, Span span,
                             const Arguments&... arguments) {
    return skipped_names_.contains(name.substr(name.rfind('.') + 1)) ? diagnostics_.discarded()
                                                                     : diagnostics_.report(kind, span, arguments...);
  }
  /// Says what else the name is, or else guesses at what was meant, unless the caller will say.
  Diagnostic& report_unknown(Span name, std::string_view what, const std::vector<std::string>& candidates,
                             bool caller_explains = false);

  static bool is_qualified(Span name) { return first_word(name).size() != name.text().size(); }

 private:
  static std::string_view first_word(Span name);
  static std::string_view last_word(Span name);
  static bool is_private(Span name) { return is_qualified(name) && last_word(name).starts_with('_'); }
  [[nodiscard]] const Namespace* home_of(Span name) const;
  Diagnostic& report_unknown_module(Span name);

  const Sources& sources_;
  Diagnostics& diagnostics_;
  std::vector<Namespace> files_;
  std::set<std::string_view> skipped_names_;
  std::set<std::pair<std::string, std::string>> reported_unknown_;
};

}  // namespace ebb::compiler
