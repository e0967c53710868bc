#include <charconv>

#include <fmt/format.h>

#include "check/body.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t elements_max = 65536;

template <class T>
std::optional<T> read(const std::string& digits) {
  T value{};
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc{}) return std::nullopt;
  return value;
}

bool takes_elements(const Type* hint) { return hint != nullptr && hint->has_elements() && !hint->is(TypeKind::map); }

}  // namespace

Node BodyChecker::number(const Syntax& syntax, const Type* hint, bool negative, Span span) {
  if (hint == types_.error) return failure(span);
  const bool is_integer = syntax.is(SyntaxKind::integer);
  const bool follows_hint =
      hint != nullptr && (hint->is(TypeKind::real) || (is_integer && hint->is(TypeKind::integer)));
  Node node{NodeKind::literal, follows_hint ? hint : is_integer ? types_.i64 : types_.f64, span};
  if (node.type->is(TypeKind::integer)) {
    const std::optional<std::uint64_t> magnitude = read<std::uint64_t>(syntax.text);
    node.integer = negative ? -Integer{magnitude.value_or(0)} : magnitude.value_or(0);
    if (magnitude && node.type->holds(node.integer)) return node;
  } else if (const auto real =
                 node.type->bits == 32 ? std::optional<double>(read<float>(syntax.text)) : read<double>(syntax.text)) {
    node.real = negative ? -*real : *real;
    return node;
  }
  diagnostics_.report(diag::out_of_range, span, span.text().substr(0, 60), node.type->name());
  return failure(span);
}

Node BodyChecker::record(const Syntax& syntax, Span name, const Type* hint) {
  if (const auto* generic = names_.find(&Namespace::generic_structs, name))
    return generic_record(syntax, **generic, hint);
  const auto* type = names_.find(&Namespace::types, name);
  if (type != nullptr && (*type)->is(TypeKind::record)) return fill_record(syntax, **type, {});
  std::vector<std::string> candidates;
  names_.add_candidates(candidates, &Namespace::types, name);
  names_.add_candidates(candidates, &Namespace::generic_structs, name);
  names_.report_unknown(name, "struct, event or output", candidates);
  return syntax.is(SyntaxKind::record) ? failure_with(syntax, 0) : failure(syntax.span);
}

Node BodyChecker::generic_record(const Syntax& syntax, const Syntax& generic, const Type* hint) {
  if (hint != nullptr && hint->record != nullptr && hint->record->span.begin == generic.name.begin)
    return fill_record(syntax, *hint, {});
  ByName<const Syntax*> declared;
  for (const Syntax* field : generic.all(SyntaxKind::field)) declared.emplace(field->name.text(), &(*field)[0]);
  Group patterns;
  Group values;
  for (const Syntax* item : syntax.all(SyntaxKind::field_value)) {
    const auto* pattern = find_named(declared, item->name.text());
    if (pattern == nullptr) {
      std::vector<std::string> candidates;
      add_names(candidates, declared);
      diagnostics_.report(diag::unknown_member, item->name, generic.name.text(), "field", item->name.text())
          .suggest(item->name.text(), candidates);
      return failure(syntax.span);
    }
    patterns.push_back(*pattern);
    values.push_back(&(*item)[0]);
  }
  Bindings bindings = Instances::unbound(generic);
  std::optional<std::vector<Node>> nodes = infer(syntax, patterns, values, bindings, [] {});
  if (!nodes) return failure(syntax.span);
  return fill_record(syntax, *globals_.instances.of_struct(generic, bindings, syntax.name), std::move(*nodes));
}

Node BodyChecker::fill_record(const Syntax& syntax, const Type& type, std::vector<Node> values) {
  const std::vector<Field>& fields = globals_.fields_of(*type.record);
  Node node{NodeKind::record, &type, syntax.span};
  ByName<Span> given;
  bool misspelt = false;
  auto next_value = values.begin();
  for (const Syntax* written : syntax.all(SyntaxKind::field_value)) {
    const Syntax& item = *written;
    const std::optional<std::size_t> field = index_of(fields, item.name.text());
    if (!field) {
      diagnostics_.report(diag::unknown_member, item.name, type.name(), "field", item.name.text())
          .suggest(item.name.text(), names_of(fields));
    }
    if (field) names_.check_access(item.name, fields[*field].span);
    const Type* wanted = field ? fields[*field].type : types_.error;
    Node checked = values.empty() ? expect(item[0], wanted) : conform(std::move(*next_value++), wanted);
    if (field && globals_.is_first(given, item.name)) {
      node.children.push_back(std::move(checked));
      node.order.push_back(*field);
    } else {
      misspelt = true;
    }
  }
  std::vector<std::string> missing = names_of(fields);
  std::erase_if(missing, [&](const std::string& name) { return given.contains(name); });
  if (!missing.empty() && !misspelt) {
    diagnostics_.report(diag::missing_field, syntax.name, type.name(), fmt::format("'{}'", fmt::join(missing, "', '")));
  }
  if (!missing.empty()) node.children.push_back(failure(syntax.span));
  return node;
}

Node BodyChecker::list(const Syntax& syntax, const Type* hint) {
  if (hint == types_.error) return failure_with(syntax, 0);
  const std::size_t count = syntax.children.size();
  if (count > elements_max) {
    diagnostics_.report(diag::limit, syntax.name, "the length of this literal", elements_max);
    return failure(syntax.span);
  }
  Node node{NodeKind::list, hint, syntax.span};
  if (takes_elements(hint) || (count == 0 && hint != nullptr && hint->is(TypeKind::map))) {
    for (const Syntax& element : syntax.children) node.children.push_back(expect(element, hint->element));
    if (hint->is(TypeKind::array))
      node.type = types_.get({.kind = TypeKind::array, .element = hint->element, .length = count});
    return node;
  }
  if (count == 0) {
    if (hint == nullptr) diagnostics_.report(diag::needs_type, syntax.span, "this empty list");
    if (hint != nullptr) diagnostics_.report(diag::type_mismatch, syntax.span, hint->name(), "an empty list");
    return failure(syntax.span);
  }
  node.children = unify(operands(syntax), nullptr, &BodyChecker::value);
  const Type* element = common_type(node.children);
  node.type = globals_.can_contain(*element, syntax.span) ? types_.get({.kind = TypeKind::list, .element = element})
                                                          : types_.error;
  return node;
}

Node BodyChecker::repeat(const Syntax& syntax, const Type* hint) {
  if (hint == types_.error) return failure(syntax.span);
  Node element = takes_elements(hint) ? expect(syntax[0], hint->element) : value(syntax[0]);
  const Type* array = globals_.array_of(element.type, syntax[1]);
  if (array == types_.error) return failure(syntax.span);
  Node node = make_node(NodeKind::repeat, takes_elements(hint) && hint->is(TypeKind::list) ? hint : array, syntax.span,
                        std::move(element));
  node.integer = array->length;
  return node;
}

}  // namespace ebb::compiler
