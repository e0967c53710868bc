// The model's names and types. Names may be used before they are declared, so constants and fields are resolved when
// first needed.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "diagnostics/budget.hpp"
#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

inline constexpr std::size_t fields_max = 1024;
// Handlers take bits of the event key, which must leave enough for the entities.
inline constexpr std::size_t handlers_max = 4096;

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

class Globals {
 public:
  Globals(const SyntaxTree& tree, Model& checked, Diagnostics& sink);

  /// Reports a second declaration of one name. `seen` holds the names so far.
  bool is_first(ByName<Span>& seen, Span name);
  /// Reports unless the name may have been declared in code that did not parse.
  template <class... Arguments>
  Diagnostic& report_missing(std::string_view name, const DiagnosticKind& kind, Span span,
                             const Arguments&... arguments) {
    return tree_.skipped_names.contains(name) ? diagnostics.discarded() : diagnostics.report(kind, span, arguments...);
  }
  /// Says what else the name is, or which of `candidates` it resembles.
  Diagnostic& report_unknown(Span name, std::string_view what, const std::vector<std::string>& candidates);
  /// Whether a mistake that has been reported may be why the entity has no handler of that name.
  [[nodiscard]] bool may_handle(const Entity& entity, const std::string& name) const {
    return with_unread_handler.contains(&entity) || misspelt_handlers.contains({&entity, name});
  }

  const Type* resolve_type(const Syntax& syntax);
  /// An inferred type can nest deeper than a written one, so it has a limit of its own.
  bool can_contain(const Type& element, Span span);
  const Type* array_of(const Type* element, const Syntax& length);
  const Entity* resolve_entity(Span name);
  const std::vector<Field>& fields_of(const Record& record);
  void check_array_sizes();

  /// The place in Model::constants. Empty after a mistake.
  std::optional<std::size_t> resolve_constant(const Syntax& declaration, Span use);
  /// Checks and folds. `type` may be null.
  Node evaluate(const Syntax& expression, const Type* type);
  /// Of any integer type.
  std::optional<Integer> evaluate_integer(const Syntax& expression, Integer least, Integer greatest,
                                          std::string_view what);

  Model& model;
  Types& types;
  Diagnostics& diagnostics;
  /// Each constant can be twice the size of the last.
  Budget constant_budget;

  ByName<const Type*> named_types;
  ByName<const Entity*> entities;
  ByName<const Syntax*> constants;
  ByName<std::size_t> params;
  ByName<std::size_t> stats;
  std::map<const Enumeration*, ByName<std::size_t>> enumerators;
  std::map<const Entity*, ByName<std::size_t>> timers;
  /// By owner, which is null for functions outside any struct or entity.
  std::map<const Record*, ByName<std::size_t>> functions;
  /// Places in Model::handlers.
  std::map<std::pair<const Entity*, const Record*>, std::size_t> handlers;
  /// What an entity's handler for an unknown name was probably meant to handle.
  std::set<std::pair<const Entity*, std::string>> misspelt_handlers;
  /// Those with a handler that did not parse, and so may have been for anything.
  std::set<const Entity*> with_unread_handler;
  /// The records whose fields have yet to be resolved.
  std::map<const Record*, std::pair<Record*, const Syntax*>> unresolved_records;

 private:
  const Type* resolve_generic(const Syntax& syntax, TypeKind kind);
  [[nodiscard]] std::string_view describe_name(std::string_view name) const;

  const SyntaxTree& tree_;
  std::map<const Syntax*, std::optional<std::size_t>> resolved_constants_;
  /// The constants and records that are being resolved.
  std::set<const void*> in_progress_;
  /// The sum of the depths of the expressions that are being evaluated.
  std::size_t evaluation_depth_ = 0;
  std::vector<std::pair<const Type*, Span>> arrays_;
  std::set<std::pair<std::string, std::string>> reported_unknown_;
};

}  // namespace ebb::compiler
