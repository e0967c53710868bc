// Checks the code of one function.
//
// Types flow both ways. An expression made of literals alone is *flexible*: it takes the type that is hinted, which is
// that of its context or of the operands beside it. Any other expression has a type of its own and ignores the hint.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include <llvm/ADT/STLFunctionalExtras.h>

#include "check/globals.hpp"
#include "check/scope.hpp"

namespace ebb::compiler {

class BodyChecker {
 public:
  BodyChecker(Globals& globals, Function& function);

  /// Makes anything that is not known at compile time an error.
  void require_constants() { constants_only_ = true; }
  /// For an initial value, which sees only the state declared before it.
  void hide_state_from(std::size_t field) { visible_fields_ = field; }

  Node function_body(const Syntax& body);
  /// `hint` may be null.
  Node value(const Syntax& syntax, const Type* hint = nullptr);
  Node expect(const Syntax& syntax, const Type* type);
  Node any_integer(const Syntax& syntax);
  Node owner_field(std::size_t field, Span span) const;

 private:
  using Group = std::vector<const Syntax*>;
  /// `record` is a generic struct's literal whose type arguments hang on literals alone.
  enum class Flexibility : std::uint8_t { fixed, integer, real, record };
  /// Those that say most about a type go first.
  static constexpr std::array checking_order{Flexibility::fixed, Flexibility::record, Flexibility::real,
                                             Flexibility::integer};

  // expressions.cpp
  Node expression(const Syntax& syntax, const Type* hint);
  /// `other` is the operand whose type that is, if any.
  Node conform(Node node, const Type* type, const Node* other = nullptr);
  Node require_value(Node node);
  [[nodiscard]] Flexibility flexibility(const Syntax& syntax) const;
  [[nodiscard]] Flexibility flexibility(const Group& group) const;
  [[nodiscard]] static Group operands(const Syntax& syntax, std::size_t first = 0);
  [[nodiscard]] static Group arms(const Syntax& syntax);
  /// Checks expressions that must have one type. Each is checked by `rule`.
  std::vector<Node> unify(const Group& group, const Type* hint, Node (BodyChecker::*rule)(const Syntax&, const Type*));
  [[nodiscard]] const Type* common_type(std::span<const Node> nodes) const;
  [[nodiscard]] Node failure(Span span) const { return {NodeKind::nothing, types_.error, span}; }
  [[nodiscard]] Node nothing(Span span) const { return {NodeKind::nothing, types_.unit, span}; }
  /// Looks for mistakes inside the operands of something that has already failed.
  Node failure_with(const Syntax& syntax, std::size_t first_operand);

  // literals.cpp
  Node number(const Syntax& syntax, const Type* hint, bool negative, Span span);
  Node record(const Syntax& syntax, Span name, const Type* hint);
  Node generic_record(const Syntax& syntax, const Syntax& generic, const Type* hint);
  /// `values` has one for each field as written, or none if they have yet to be checked.
  Node fill_record(const Syntax& syntax, const Type& type, std::vector<Node> values);
  Node list(const Syntax& syntax, const Type* hint);
  Node repeat(const Syntax& syntax, const Type* hint);

  // operators.cpp
  Node unary(const Syntax& syntax, const Type* hint);
  Node binary(const Syntax& syntax, const Type* hint);
  bool accepts(const Syntax& syntax, const Type& operand);
  Node cast(const Syntax& syntax);

  // names.cpp
  /// Of `name` or `module.name`, and null for anything else.
  [[nodiscard]] Span name_in(const Syntax& syntax) const;
  /// The same, but null for a variable too.
  [[nodiscard]] Span type_name_in(const Syntax& syntax) const;
  [[nodiscard]] bool is_module(const Syntax& syntax) const;
  Node name(Span name, Span span);
  std::optional<Node> variable(Span name);
  [[nodiscard]] bool is_variable(Span name) const;
  void note_hidden_module(Diagnostic& diagnostic, const Syntax& object) const;
  Diagnostic& report_unknown_value(Span name);
  Node self(Span span);
  Node member(const Syntax& syntax);
  Node field(Node object, const Syntax& syntax);
  Node index(const Syntax& syntax);
  [[nodiscard]] const Entity* named_entity(const Syntax& syntax) const;
  Node unless_constant(Node node);
  std::size_t declare(Span name, const Type* type, Local::Role role);

  // calls.cpp
  Node call(const Syntax& syntax, const Type* hint);
  Node method_call(const Syntax& syntax, const Type* hint);
  Node module_call(const Syntax& syntax, const Type* hint);
  [[nodiscard]] const Syntax* find_member(const Record* owner, std::string_view name) const;
  [[nodiscard]] bool hides_builtin(Span name) const;
  /// The arguments are the last children of `syntax`.
  Node user_call(const Syntax& syntax, const Syntax& callee, const Record* owner, std::optional<Node> receiver,
                 const Type* hint);
  Node builtin_call(const Syntax& syntax, const Builtin& builtin, const Type* hint, std::optional<Node> receiver);
  /// `form` is a note for when it has not.
  bool has_arguments(const Syntax& syntax, std::size_t first, std::size_t count, std::string_view form = "");
  Node formatted(NodeKind kind, const Type* type, const Syntax& syntax, std::size_t first);
  Node assertion(const Syntax& syntax);

  // inference.cpp
  [[nodiscard]] Flexibility generic_flexibility(const Syntax& call, Span name) const;
  [[nodiscard]] Flexibility record_flexibility(const Syntax& literal) const;
  /// Checks values against the written types of a generic declaration, and binds its type parameters so that they
  /// agree. `use_hint` binds what the context says. Returns nothing after a mistake.
  std::optional<std::vector<Node>> infer(const Syntax& use, const Group& patterns, const Group& values,
                                         Bindings& bindings, llvm::function_ref<void()> use_hint);

  // statements.cpp
  Node statement(const Syntax& syntax);
  Node block(const Syntax& syntax, const Type* hint, bool wants_value);
  Node value_block(const Syntax& syntax, const Type* hint) { return block(syntax, hint, true); }
  Node let(const Syntax& syntax);
  Node assign(const Syntax& syntax);
  Node loop_body(const Syntax& syntax, bool& breaks);
  Node while_loop(const Syntax& syntax);
  Node for_range(const Syntax& syntax);
  Node for_each(const Syntax& syntax);
  Node jump(const Syntax& syntax);
  Node return_value(const Syntax& syntax);

  // branches.cpp
  Node conditional(const Syntax& syntax, const Type* hint, bool wants_value);
  Node match(const Syntax& syntax, const Type* hint, bool wants_value);
  Node join_arms(const Syntax& syntax, std::vector<Node> conditions, const Type* hint, bool wants_value);

  // actions.cpp
  Node action(const Syntax& syntax);
  bool in_entity(Span span, std::string_view what);
  Node send(const Syntax& syntax);
  Node subscribe(const Syntax& syntax);
  /// The place in Model::handlers, or 0 after a mistake.
  std::size_t handler_for(const Entity& entity, const Record& event, Span span);
  Node timer_use(NodeKind kind, const Type* type, Span span, Span name, const Syntax& key);
  Node pending(const Syntax& syntax);
  Node approximate(const Syntax& syntax);
  void add_time(Node& action, const Syntax& when);
  Node record_of_role(const Syntax& syntax, Record::Role role, std::string_view what);
  Node record_sample(const Syntax& syntax);

  Globals& globals_;
  Namespaces& names_;
  Types& types_;
  Diagnostics& diagnostics_;
  Function& function_;
  Scope scope_;
  /// The locals that are `i64` only because nothing but literals had a say.
  std::set<std::size_t> defaulted_;
  /// Set when the innermost loop has a `break`. Null outside loops.
  bool* breaks_ = nullptr;
  bool can_return_ = false;
  bool constants_only_ = false;
  std::size_t visible_fields_ = ~std::size_t{0};
};

}  // namespace ebb::compiler
