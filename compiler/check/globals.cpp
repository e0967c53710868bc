#include "check/globals.hpp"

#include <array>

#include <llvm/Support/MathExtras.h>

#include "check/body.hpp"
#include "check/fold.hpp"
#include "check/records.hpp"

namespace ebb::compiler {
namespace {

constexpr Integer array_length_max = 1 << 24;
constexpr std::uint64_t array_bytes_max = std::uint64_t{1} << 30;
constexpr std::size_t forward_references_max = 64;
// A constant is evaluated where it is first used, so their depths add up on the stack.
constexpr std::size_t evaluation_depth_max = 800;
constexpr std::size_t constant_values_max = 2'000'000;

const ByName<TypeKind>& generic_types() {
  static const ByName<TypeKind> kinds{{"list", TypeKind::list}, {"queue", TypeKind::queue}, {"heap", TypeKind::heap},
                                      {"set", TypeKind::set},   {"map", TypeKind::map},     {"ref", TypeKind::ref}};
  return kinds;
}

std::string_view foreign_type_in_ebb(std::string_view name) {
  static const ByName<std::string_view> names{{"int", "i64"},     {"long", "i64"},     {"usize", "u32"},
                                              {"size_t", "u32"},  {"unsigned", "u32"}, {"double", "f64"},
                                              {"float", "f64"},   {"str", "string"},   {"Vec", "list"},
                                              {"vector", "list"}, {"deque", "queue"},  {"boolean", "bool"}};
  const std::string_view* found = find_named(names, name);
  return found != nullptr ? *found : "";
}

}  // namespace

Globals::Globals(const SyntaxTree& tree, Model& checked, Diagnostics& sink)
    : model(checked),
      types(checked.types),
      diagnostics(sink),
      constant_budget(sink, "the number of values copied between constants", constant_values_max),
      tree_(tree) {
  const auto add = [&](const Type& type) { named_types[type.name()] = types.get(type); };
  for (const unsigned bits : {8U, 16U, 32U, 64U}) {
    add({TypeKind::integer, bits, true});
    add({TypeKind::integer, bits, false});
    if (bits >= 32) add({TypeKind::real, bits});
  }
  add(*types.boolean);
  add(*types.string);
}

bool Globals::is_first(ByName<Span>& seen, Span name) {
  const auto [earlier, is_new] = seen.try_emplace(std::string(name.text()), name);
  if (!is_new)
    diagnostics.report(diag::duplicate, name, fmt::format("'{}'", name.text())).note("first here", earlier->second);
  return is_new;
}

std::string_view Globals::describe_name(std::string_view name) const {
  if (const auto* type = find_named(named_types, name)) {
    if (!(*type)->is(TypeKind::record)) return (*type)->is(TypeKind::enumeration) ? "an enum" : "a type";
    return std::array{"a struct", "an event", "an output"}.at(static_cast<std::size_t>((*type)->record->role));
  }
  if (entities.contains(name)) return "an entity";
  if (constants.contains(name)) return "a constant";
  if (params.contains(name)) return "a parameter";
  if (stats.contains(name)) return "a statistic";
  const auto free = functions.find(nullptr);
  return free != functions.end() && free->second.contains(name) ? "a function" : "";
}

Diagnostic& Globals::report_unknown(Span name, std::string_view what, const std::vector<std::string>& candidates) {
  if (const std::string_view actual = describe_name(name.text()); !actual.empty()) {
    const char* article = std::string_view("aeiou").find(what.front()) == std::string_view::npos ? "a" : "an";
    return report_missing(name.text(), diag::wrong_kind, name, name.text(), actual,
                          fmt::format("{} {}", article, what));
  }
  // Every use of a name whose declaration is missing is the same mistake.
  if (!reported_unknown_.emplace(name.text(), what).second) return diagnostics.discarded();
  return report_missing(name.text(), diag::unknown_name, name, what, name.text()).suggest(name.text(), candidates);
}

const Entity* Globals::resolve_entity(Span name) {
  if (const auto* entity = find_named(entities, name.text())) return *entity;
  report_unknown(name, "entity", names_of(model.entities));
  return nullptr;
}

const Type* Globals::resolve_type(const Syntax& syntax) {
  if (syntax.is(SyntaxKind::array_type)) return array_of(resolve_type(syntax[0]), syntax[1]);
  const std::string_view name = syntax.name.text();
  const auto* named = find_named(named_types, name);
  if (named != nullptr && syntax.children.empty()) return *named;
  if (const TypeKind* kind = find_named(generic_types(), name)) return resolve_generic(syntax, *kind);
  if (named != nullptr) {
    diagnostics.report(diag::type_arguments, syntax.span, name, "without '<' and '>'");
    return types.error;
  }
  std::vector<std::string> candidates;
  add_names(candidates, named_types);
  add_names(candidates, generic_types());
  Diagnostic& diagnostic = report_unknown(syntax.name, "type", candidates);
  if (!foreign_type_in_ebb(name).empty()) diagnostic.suggestion = foreign_type_in_ebb(name);
  if (entities.contains(name)) diagnostic.suggestion = fmt::format("ref<{}>", name);
  return types.error;
}

const Type* Globals::resolve_generic(const Syntax& syntax, TypeKind kind) {
  if (syntax.children.size() != (kind == TypeKind::map ? 2U : 1U) ||
      (kind == TypeKind::ref && (!syntax[0].is(SyntaxKind::named_type) || !syntax[0].children.empty()))) {
    const char* arguments = kind == TypeKind::map ? "Key, Value" : kind == TypeKind::ref ? "Entity" : "Element";
    diagnostics.report(diag::type_arguments, syntax.span, syntax.name.text(),
                       fmt::format("{}<{}>", syntax.name.text(), arguments));
    return types.error;
  }
  if (kind == TypeKind::ref) {
    const Entity* entity = resolve_entity(syntax[0].name);
    return entity != nullptr ? entity->ref_type : types.error;
  }
  const Type* key = kind == TypeKind::map ? resolve_type(syntax[0]) : nullptr;
  const Type* element = resolve_type(syntax.children.back());
  if (key == types.error || element == types.error) return types.error;
  return types.get({.kind = kind, .element = element, .key = key});
}

bool Globals::can_contain(const Type& element, Span span) {
  std::size_t depth = 1;
  for (const Type* inner = &element; inner != nullptr; inner = inner->element) ++depth;
  if (depth > type_depth_max) diagnostics.report(diag::limit, span, "the nesting of types here", type_depth_max);
  return depth <= type_depth_max && !element.is(TypeKind::error);
}

const Type* Globals::array_of(const Type* element, const Syntax& length) {
  const std::optional<Integer> count = evaluate_integer(length, 1, array_length_max, "an array's length");
  if (!count || !can_contain(*element, length.span)) return types.error;
  const Type* type =
      types.get({.kind = TypeKind::array, .element = element, .length = static_cast<std::uint64_t>(*count)});
  arrays_.emplace_back(type, length.span);
  return type;
}

void Globals::check_array_sizes() {
  const auto bytes = [](const Type& type) {
    const Layout element = layout_of(*type.element);
    return llvm::SaturatingMultiply(std::max(element.size, element.serialised_size.value_or(0)), type.length);
  };
  for (const auto& [type, span] : arrays_) {
    if (bytes(*type) > array_bytes_max &&
        !(type->element->is(TypeKind::array) && bytes(*type->element) > array_bytes_max)) {
      diagnostics.report(diag::limit, span, fmt::format("the size of {}", type->name()), "1 GiB");
    }
  }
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
  for (std::size_t i = 0; i < field_types.size(); ++i) target->fields[i].type = resolve_type(*field_types[i]);
  in_progress_.erase(&record);
  return record.fields;
}

std::optional<std::size_t> Globals::resolve_constant(const Syntax& declaration, Span use) {
  if (const auto known = resolved_constants_.find(&declaration); known != resolved_constants_.end())
    return known->second;
  if (in_progress_.contains(&declaration)) {
    diagnostics.report(diag::cycle, use, "value", declaration.name.text());
    return std::nullopt;
  }
  if (in_progress_.size() >= forward_references_max) {
    diagnostics.report(diag::limit, use, "the chain of constants used before they are declared",
                       forward_references_max);
    return resolved_constants_[&declaration];
  }
  in_progress_.insert(&declaration);
  Node value = evaluate(declaration[1], declaration[0].present() ? resolve_type(declaration[0]) : nullptr);
  in_progress_.erase(&declaration);
  if (value.failed()) return resolved_constants_[&declaration];
  model.constants.push_back({declaration_of(declaration), std::move(value)});
  return resolved_constants_[&declaration] = model.constants.size() - 1;
}

Node Globals::evaluate(const Syntax& expression, const Type* type) {
  Function scratch;
  scratch.role = Function::Role::setup;
  BodyChecker checker(*this, scratch);
  checker.require_constants();
  evaluation_depth_ += expression.height;
  if (evaluation_depth_ > evaluation_depth_max) {
    diagnostics.give_up(expression.span, "the depth of this expression and those that use it before it is declared",
                        evaluation_depth_max);
  }
  const Node checked = type != nullptr ? checker.expect(expression, type) : checker.value(expression);
  evaluation_depth_ -= expression.height;
  return fold(checked, model, diagnostics, constant_budget);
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
