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

#include "check/instances.hpp"
#include "check/namespaces.hpp"
#include "diagnostics/budget.hpp"
#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

inline constexpr std::size_t fields_max = 1024;
// Handlers take bits of the event key, which must leave enough for the entities.
inline constexpr std::size_t handlers_max = 4096;

class Globals {
 public:
  Globals(const Program& program, const Sources& sources, Model& checked, Diagnostics& sink);

  /// Reports a second declaration of one name. `seen` holds the names so far.
  bool is_first(ByName<Span>& seen, Span name) { return is_first(seen, name, name.text()); }
  bool is_first(ByName<Span>& seen, Span place, std::string_view name);
  /// Whether a mistake that has been reported may be why the entity has no handler of that name.
  [[nodiscard]] bool may_handle(const Entity& entity, const std::string& name) const {
    return with_unread_handler.contains(&entity) || misspelt_handlers.contains({&entity, name});
  }

  Record& add_record(const Syntax& syntax, Record::Role role);
  Function& add_function(const Syntax& syntax, Function::Role role, const Record* owner);
  /// One that is declared with `fn`.
  Function& add_callable(const Syntax& syntax, const Record* owner);
  void resolve_signature(Function& function, const Syntax& syntax);

  [[nodiscard]] bool is_builtin_type(std::string_view name) const { return builtin_types_.contains(name); }
  const Type* resolve_type(const Syntax& syntax, const Bindings& bindings = {});
  /// Null if the name is not that of an event.
  [[nodiscard]] const Record* find_event(Span name) const;
  [[nodiscard]] std::vector<std::string> event_candidates(Span name) const;
  /// An inferred type can nest deeper than a written one, so it has a limit of its own.
  bool can_contain(const Type& element, Span span);
  const Type* array_of(const Type* element, const Syntax& length);
  const Entity* resolve_entity(Span name);
  const std::vector<Field>& fields_of(const Record& record);
  void check_array_sizes();

  /// The place in Model::constants. Empty after a mistake.
  std::optional<std::size_t> resolve_constant(const Syntax& declaration, Span use);
  /// Checks a top-level `let`, and returns its type.
  const Type* resolve_let(std::size_t id, Span use);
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

  Namespaces names;
  Instances instances;

  /// Each top-level `let`, and once it has been checked its value.
  std::vector<std::pair<const Syntax*, std::optional<Node>>> lets;
  std::map<const Enumeration*, ByName<std::size_t>> enumerators;
  std::map<const Entity*, ByName<std::size_t>> timers;
  /// The functions of each struct or entity.
  std::map<const Record*, ByName<const Syntax*>> members;
  /// Places in Model::handlers.
  std::map<std::pair<const Entity*, const Record*>, std::size_t> handlers;
  /// What an entity's handler for an unknown name was probably meant to handle.
  std::set<std::pair<const Entity*, std::string>> misspelt_handlers;
  /// Those with a handler that did not parse, and so may have been for anything.
  std::set<const Entity*> with_unread_handler;
  /// The records whose fields have yet to be resolved.
  std::map<const Record*, std::pair<Record*, const Syntax*>> unresolved_records;

 private:
  const Type* resolve_container(const Syntax& syntax, TypeKind kind, const Bindings& bindings);
  const Type* resolve_instance(const Syntax& syntax, const Syntax& generic, const Bindings& bindings);
  const Type* unknown_type(Span name, const Bindings& bindings);
  /// Whether a constant or `let` can be started on.
  bool can_resolve(const Syntax& declaration, Span use);
  /// Counts the expression's depth against the stack while it is checked. `type` may be null.
  Node check_value(const Syntax& expression, const Type* type, Function& function, bool constants_only);

  ByName<const Type*> builtin_types_;
  std::map<const Syntax*, std::optional<std::size_t>> resolved_constants_;
  /// The constants, `let`s and records that are being resolved.
  std::set<const void*> in_progress_;
  /// The sum of the depths of the expressions that are being evaluated.
  std::size_t evaluation_depth_ = 0;
  std::vector<std::pair<const Type*, Span>> arrays_;
};

}  // namespace ebb::compiler
