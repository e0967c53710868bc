// From a type as it is written to the type that it names.
#include <fmt/format.h>
#include <llvm/Support/MathExtras.h>

#include "check/globals.hpp"
#include "check/records.hpp"

namespace ebb::compiler {
namespace {

constexpr Integer array_length_max = 1 << 24;
constexpr std::uint64_t array_bytes_max = std::uint64_t{1} << 30;

const ByName<TypeKind>& container_types() {
  static const ByName<TypeKind> kinds{{"list", TypeKind::list}, {"queue", TypeKind::queue}, {"heap", TypeKind::heap},
                                      {"set", TypeKind::set},   {"map", TypeKind::map},     {"ref", TypeKind::ref}};
  return kinds;
}

}  // namespace

const Entity* Globals::resolve_entity(Span name) {
  if (const auto* entity = names.find(&Namespace::entities, name)) return *entity;
  std::vector<std::string> candidates;
  names.add_candidates(candidates, &Namespace::entities, name);
  names.report_unknown(name, "entity", candidates);
  return nullptr;
}

const Record* Globals::find_event(Span name) const {
  const auto* type = names.find(&Namespace::types, name);
  const Record* record = type != nullptr ? (*type)->record : nullptr;
  return record != nullptr && record->role == Record::Role::event ? record : nullptr;
}

std::vector<std::string> Globals::event_candidates(Span name) const {
  std::vector<std::string> candidates;
  for (const Record& record : model.records) {
    const bool is_own = record.module == names.at(name).module;
    if (record.role == Record::Role::event) candidates.push_back(is_own ? record.identifier() : record.name);
  }
  return candidates;
}

const Type* Globals::resolve_type(const Syntax& syntax, const Bindings& bindings) {
  if (syntax.is(SyntaxKind::array_type)) return array_of(resolve_type(syntax[0], bindings), syntax[1]);
  const std::string_view name = syntax.name.text();
  const auto* named = find_named(bindings, name);
  if (named == nullptr) named = find_named(builtin_types_, name);
  if (named == nullptr) named = names.find(&Namespace::types, syntax.name);
  if (named != nullptr && syntax.children.empty()) return *named;
  if (const auto* generic = names.find(&Namespace::generic_structs, syntax.name))
    return resolve_instance(syntax, **generic, bindings);
  if (const TypeKind* kind = find_named(container_types(), name)) return resolve_container(syntax, *kind, bindings);
  if (named == nullptr) return unknown_type(syntax.name, bindings);
  diagnostics.report(diag::type_arguments, syntax.span, name, "without '<' and '>'");
  return types.error;
}

const Type* Globals::unknown_type(Span name, const Bindings& bindings) {
  std::vector<std::string> candidates;
  add_names(candidates, bindings);
  names.add_candidates(candidates, &Namespace::types, name);
  names.add_candidates(candidates, &Namespace::generic_structs, name);
  add_names(candidates, builtin_types_);
  add_names(candidates, container_types());
  Diagnostic& diagnostic = names.report_unknown(name, "type", candidates);
  if (names.find(&Namespace::entities, name) != nullptr) diagnostic.suggestion = fmt::format("ref<{}>", name.text());
  return types.error;
}

const Type* Globals::resolve_instance(const Syntax& syntax, const Syntax& generic, const Bindings& bindings) {
  std::vector<std::string> parameters;
  for (const Syntax* parameter : generic.all(SyntaxKind::type_parameter))
    parameters.emplace_back(parameter->name.text());
  if (syntax.children.size() != parameters.size()) {
    diagnostics.report(diag::type_arguments, syntax.span, syntax.name.text(),
                       fmt::format("{}<{}>", syntax.name.text(), fmt::join(parameters, ", ")));
    return types.error;
  }
  Bindings arguments;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Type* argument = resolve_type(syntax[i], bindings);
    if (argument == types.error) return types.error;
    arguments[parameters[i]] = argument;
  }
  return instances.of_struct(generic, arguments, syntax.span);
}

const Type* Globals::resolve_container(const Syntax& syntax, TypeKind kind, const Bindings& bindings) {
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
  const Type* key = kind == TypeKind::map ? resolve_type(syntax[0], bindings) : nullptr;
  const Type* element = resolve_type(syntax.children.back(), bindings);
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

}  // namespace ebb::compiler
