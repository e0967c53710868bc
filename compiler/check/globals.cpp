#include "check/globals.hpp"

#include "check/body.hpp"
#include "check/fold.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t forward_references_max = 64;
// A constant is evaluated where it is first used, so their depths add up on the stack.
constexpr std::size_t evaluation_depth_max = 800;
constexpr std::size_t parameters_max = 100;
constexpr std::size_t constant_values_max = 2'000'000;

}  // namespace

Globals::Globals(const Program& program, const Sources& sources, Model& checked, Diagnostics& sink)
    : model(checked),
      types(checked.types),
      diagnostics(sink),
      constant_budget(sink, "the number of values copied between constants", constant_values_max),
      names(program, sources, checked, sink),
      instances(*this, sink) {
  const auto add = [&](const Type& type) { builtin_types_[type.name()] = types.get(type); };
  for (const unsigned bits : {8U, 16U, 32U, 64U}) {
    add({TypeKind::integer, bits, true});
    add({TypeKind::integer, bits, false});
    if (bits >= 32) add({TypeKind::real, bits});
  }
  add(*types.boolean);
  add(*types.string);
}

bool Globals::is_first(ByName<Span>& seen, Span place, std::string_view name) {
  const auto [earlier, is_new] = seen.try_emplace(std::string(name), place);
  if (!is_new)
    diagnostics.report(diag::duplicate, place, fmt::format("'{}'", name)).note("first here", earlier->second);
  return is_new;
}

Record& Globals::add_record(const Syntax& syntax, Record::Role role) {
  Record& record = model.records.emplace_back();
  static_cast<Declaration&>(record) = names.qualified(syntax);
  record.role = role;
  record.type = types.get({.kind = TypeKind::record, .record = &record});
  return record;
}

Function& Globals::add_function(const Syntax& syntax, Function::Role role, const Record* owner) {
  Function& function = model.functions.emplace_back();
  static_cast<Declaration&>(function) = role == Function::Role::free ? names.qualified(syntax) : declaration_of(syntax);
  function.role = role;
  function.owner = owner;
  if (owner != nullptr && owner->role == Record::Role::state) function.entity = &model.entities[owner->number];
  function.result = types.unit;
  function.body = {NodeKind::block, types.unit, syntax.span};
  return function;
}

Function& Globals::add_callable(const Syntax& syntax, const Record* owner) {
  using enum Function::Role;
  return add_function(syntax, owner == nullptr ? free : owner->role == Record::Role::state ? member : method, owner);
}

void Globals::resolve_signature(Function& function, const Syntax& syntax) {
  function.is_extern = !syntax[1].present();
  if (function.is_extern) function.body.children.push_back({NodeKind::nothing, types.unit, {}});
  if (syntax[0].present()) function.result = resolve_type(syntax[0], function.bindings);
  ByName<Span> seen;
  for (const Syntax* parameter : syntax.all(SyntaxKind::field)) {
    if (parameter->name.text() != "_") is_first(seen, parameter->name);
    function.locals.push_back(
        {declaration_of(*parameter), resolve_type((*parameter)[0], function.bindings), Local::Role::parameter});
  }
  function.parameter_count = function.locals.size();
  if (function.parameter_count > parameters_max)
    diagnostics.report(diag::limit, syntax.name, "the number of parameters", parameters_max);
}

const std::vector<Field>& Globals::fields_of(const Record& record) {
  if (in_progress_.contains(&record)) diagnostics.report(diag::cycle, record.span, "size", record.name);
  auto unresolved = unresolved_records.extract(&record);
  if (unresolved.empty()) return record.fields;
  const auto [target, syntax] = unresolved.mapped();
  ByName<Span> seen;
  std::vector<const Syntax*> field_types;
  for (const Syntax& field : syntax->children) {
    if (!field.is(SyntaxKind::field) || !is_first(seen, field.name)) continue;
    target->fields.push_back({declaration_of(field), types.error});
    field_types.push_back(&field[0]);
  }
  if (target->fields.size() > fields_max) diagnostics.give_up(record.span, "the number of fields", fields_max);
  if (in_progress_.size() > forward_references_max)
    diagnostics.give_up(record.span, "the chain of constants used before they are declared", forward_references_max);
  in_progress_.insert(&record);
  for (std::size_t i = 0; i < field_types.size(); ++i)
    target->fields[i].type = resolve_type(*field_types[i], record.bindings);
  in_progress_.erase(&record);
  return record.fields;
}

bool Globals::can_resolve(const Syntax& declaration, Span use) {
  if (in_progress_.contains(&declaration)) {
    diagnostics.report(diag::cycle, use, "value", declaration.name.text());
    return false;
  }
  if (in_progress_.size() >= forward_references_max)
    diagnostics.give_up(use, "the chain of constants used before they are declared", forward_references_max);
  return true;
}

const Type* Globals::resolve_let(std::size_t id, Span use) {
  auto& [declaration, value] = lets[id];
  Field& field = model.shared.fields[id];
  if (value || !can_resolve(*declaration, use)) return field.type;
  in_progress_.insert(declaration);
  const Type* stated = (*declaration)[0].present() ? resolve_type((*declaration)[0]) : nullptr;
  value = check_value((*declaration)[1], stated, *model.setup, false);
  in_progress_.erase(declaration);
  return field.type = stated != nullptr ? stated : value->type;
}

std::optional<std::size_t> Globals::resolve_constant(const Syntax& declaration, Span use) {
  if (const auto known = resolved_constants_.find(&declaration); known != resolved_constants_.end())
    return known->second;
  if (!can_resolve(declaration, use)) return std::nullopt;
  in_progress_.insert(&declaration);
  Node value = evaluate(declaration[1], declaration[0].present() ? resolve_type(declaration[0]) : nullptr);
  in_progress_.erase(&declaration);
  if (value.failed()) return resolved_constants_[&declaration];
  model.constants.push_back({names.qualified(declaration), std::move(value)});
  return resolved_constants_[&declaration] = model.constants.size() - 1;
}

Node Globals::check_value(const Syntax& expression, const Type* type, Function& function, bool constants_only) {
  BodyChecker checker(*this, function);
  if (constants_only) checker.require_constants();
  evaluation_depth_ += expression.height;
  if (evaluation_depth_ > evaluation_depth_max) {
    diagnostics.give_up(expression.span, "the depth of this expression and those that use it before it is declared",
                        evaluation_depth_max);
  }
  Node checked = type != nullptr ? checker.expect(expression, type) : checker.value(expression);
  evaluation_depth_ -= expression.height;
  return checked;
}

Node Globals::evaluate(const Syntax& expression, const Type* type) {
  Function scratch;
  scratch.role = Function::Role::setup;
  return fold(check_value(expression, type, scratch, true), model, diagnostics, constant_budget);
}

std::optional<Integer> Globals::evaluate_integer(const Syntax& expression, Integer least, Integer greatest,
                                                 std::string_view what) {
  const Node value = evaluate(expression, nullptr);
  if (value.failed()) return std::nullopt;
  if (!value.type->is(TypeKind::integer)) {
    diagnostics.report(diag::type_mismatch, expression.span, "an integer", value.type->name());
  } else if (value.integer < least || value.integer > greatest) {
    diagnostics.report(diag::bad_constant, expression.span,
                       fmt::format("{} must be from {} to {}, not {}", what, to_string(least), to_string(greatest),
                                   to_string(value.integer)));
  } else {
    return value.integer;
  }
  return std::nullopt;
}

}  // namespace ebb::compiler
