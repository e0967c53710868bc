// Names, and the fields and elements of what they name.
#include "check/advice.hpp"
#include "check/body.hpp"

namespace ebb::compiler {

std::size_t BodyChecker::declare(Span name, const Type* type, Local::Role role) {
  function_.locals.push_back({{std::string(name.text()), "", name}, type, role});
  scope_.add(name.text(), function_.locals.size() - 1);
  return function_.locals.size() - 1;
}

Node BodyChecker::unless_constant(Node node) {
  if (!constants_only_) return node;
  Diagnostic& diagnostic = diagnostics_.report(diag::not_constant, node.span);
  if (node.is(NodeKind::param)) diagnostic.note("a 'param' is set for each run; a 'const' is not");
  if (node.is(NodeKind::param) || node.is(NodeKind::call))
    diagnostic.note("a top-level 'let' is worked out before each run");
  return failure(node.span);
}

Node BodyChecker::owner_field(std::size_t field, Span span) const {
  return with_id(field, make_node(NodeKind::field, function_.owner->fields[field].type, span,
                                  Node{NodeKind::owner, function_.owner->type, span}));
}

bool BodyChecker::is_variable(Span name) const {
  return scope_.find(name.text()) ||
         (function_.owner != nullptr &&
          index_of(function_.owner->fields, name.text()).value_or(visible_fields_) < visible_fields_) ||
         names_.find(&Namespace::constants, name) != nullptr || names_.find(&Namespace::params, name) != nullptr ||
         names_.find(&Namespace::lets, name) != nullptr;
}

bool BodyChecker::is_module(const Syntax& syntax) const {
  return syntax.is(SyntaxKind::name) && names_.find(&Namespace::imports, syntax.name) != nullptr &&
         !is_variable(syntax.name);
}

Span BodyChecker::name_in(const Syntax& syntax) const {
  if (syntax.is(SyntaxKind::member) && is_module(syntax[0])) return syntax[0].name.through(syntax.name);
  return syntax.is(SyntaxKind::name) ? syntax.name : Span{};
}

Span BodyChecker::type_name_in(const Syntax& syntax) const {
  const Span name = name_in(syntax);
  return name.begin != nullptr && !is_variable(name) ? name : Span{};
}

void BodyChecker::note_hidden_module(Diagnostic& diagnostic, const Syntax& object) const {
  if (object.is(SyntaxKind::name) && names_.find(&Namespace::imports, object.name) != nullptr)
    diagnostic.note(fmt::format("a variable named '{}' hides the module here", object.name.text()));
}

std::optional<Node> BodyChecker::variable(Span name) {
  const std::string_view text = name.text();
  if (const auto local = scope_.find(text))
    return with_id(*local, {NodeKind::local, function_.locals[*local].type, name});
  if (function_.owner != nullptr) {
    if (const auto field = index_of(function_.owner->fields, text); field && *field < visible_fields_)
      return owner_field(*field, name);
  }
  if (const auto* declaration = names_.find(&Namespace::constants, name)) {
    const std::optional<std::size_t> id = globals_.resolve_constant(**declaration, name);
    return id ? with_id(*id, {NodeKind::constant, globals_.model.constants[*id].value.type, name}) : failure(name);
  }
  if (const auto* id = names_.find(&Namespace::lets, name)) {
    const Type* type = constants_only_ ? types_.error : globals_.resolve_let(*id, name);
    return unless_constant(with_id(*id, {NodeKind::shared, type, name}));
  }
  if (const auto* id = names_.find(&Namespace::params, name)) {
    return unless_constant(with_id(*id, {NodeKind::param, globals_.model.params.fields[*id].type, name}));
  }
  return std::nullopt;
}

Node BodyChecker::name(Span name, Span span) {
  if (std::optional<Node> node = variable(name)) return std::move(*node);
  const std::string_view text = name.text();
  if (const auto* entity = names_.find(&Namespace::entities, name)) {
    if ((*entity)->is_single)
      return unless_constant(make_node(NodeKind::make_ref, (*entity)->ref_type, span, nothing(span)));
    diagnostics_.report(diag::wrong_kind, name, text, "an array of entities", "one of them")
        .note(fmt::format("'for i in 0..{}.count' goes through their numbers", text))
        .suggestion = fmt::format("{}[0]", text);
    return failure(span);
  }
  if (text != "now" && text != "index") {
    report_unknown_value(name);
    return failure(name);
  }
  if (!in_entity(span, text)) return failure(span);
  return text == "now" ? Node{NodeKind::now, types_.f64, span} : Node{NodeKind::own_index, types_.u32, span};
}

Diagnostic& BodyChecker::report_unknown_value(Span name) {
  const std::string_view text = name.text();
  std::vector<std::string> candidates =
      function_.owner != nullptr ? names_of(function_.owner->fields) : std::vector<std::string>{};
  scope_.add_names_to(candidates);
  names_.add_candidates(candidates, &Namespace::constants, name);
  names_.add_candidates(candidates, &Namespace::params, name);
  names_.add_candidates(candidates, &Namespace::lets, name);
  names_.add_candidates(candidates, &Namespace::entities, name);
  add_names(candidates, names_.at(name).imports);
  for (const Enumeration& enumeration : globals_.model.enumerations) candidates.push_back(enumeration.name);
  if (function_.entity != nullptr) candidates.insert(candidates.end(), {"now", "index", "self"});
  candidates.insert(candidates.end(), {"true", "false"});

  std::string meant;
  for (const Enumeration& enumeration : globals_.model.enumerations) {
    if (globals_.enumerators[&enumeration].contains(text)) meant = fmt::format("{}.{}", enumeration.name, text);
  }
  const Local* payload =
      function_.role == Function::Role::handler && function_.parameter_count == 1 ? &function_.locals.front() : nullptr;
  const bool is_in_payload =
      payload != nullptr && payload->type->is(TypeKind::record) && index_of(payload->type->record->fields, text);
  if (is_in_payload && !payload->name.empty()) meant = fmt::format("{}.{}", payload->name, text);

  Diagnostic& diagnostic = names_.report_unknown(name, "value", candidates, is_in_payload || !meant.empty());
  if (!meant.empty()) diagnostic.suggestion = meant;
  if (is_in_payload && payload->name.empty())
    diagnostic.note(fmt::format("name the payload to read its fields: on {}(e)", function_.name));
  if (function_.owner != nullptr && index_of(function_.owner->fields, text)) {
    diagnostic.note("an initial value sees only the state declared before it");
  }
  if (function_.entity != nullptr && index_of(function_.entity->timers, text)) {
    diagnostic.note(fmt::format(
        "pending({0}) tells whether the timer is set; 'schedule {0} after delay;' and 'cancel {0};' change that",
        text));
  }
  return diagnostic;
}

Node BodyChecker::self(Span span) {
  if (function_.role == Function::Role::method) return {NodeKind::owner, function_.owner->type, span};
  return in_entity(span, "self") ? Node{NodeKind::own_ref, function_.entity->ref_type, span} : failure(span);
}

const Entity* BodyChecker::named_entity(const Syntax& syntax) const {
  const Span name = type_name_in(syntax);
  const auto* entity = name.begin != nullptr ? names_.find(&Namespace::entities, name) : nullptr;
  return entity != nullptr ? *entity : nullptr;
}

Node BodyChecker::member(const Syntax& syntax) {
  if (is_module(syntax[0])) return name(name_in(syntax), syntax.span);
  const std::string_view selected = syntax.name.text();
  if (const Entity* entity = named_entity(syntax[0]); entity != nullptr && selected == "count") {
    return unless_constant(with_id(entity->id, {NodeKind::count, types_.u32, syntax.span}));
  }
  if (syntax[0].is(SyntaxKind::self) && function_.entity != nullptr) {
    if (const auto state = index_of(function_.owner->fields, selected); state && *state < visible_fields_)
      return owner_field(*state, syntax.span);
  }
  const Span type_name = type_name_in(syntax[0]);
  const auto* type = type_name.begin != nullptr ? names_.find(&Namespace::types, type_name) : nullptr;
  if (type == nullptr || !(*type)->is(TypeKind::enumeration)) return field(value(syntax[0]), syntax);
  const std::vector<Declaration>& values = (*type)->enumeration->values;
  if (const auto* number = find_named(globals_.enumerators[(*type)->enumeration], selected))
    return make_literal(*type, syntax.span, *number);
  diagnostics_.report(diag::unknown_member, syntax.name, (*type)->name(), "value", selected)
      .suggest(selected, names_of(values));
  return failure(syntax.span);
}

Node BodyChecker::field(Node object, const Syntax& syntax) {
  if (object.failed()) return failure(syntax.span);
  const Type& type = *object.type;
  const std::string_view selected = syntax.name.text();
  if (type.is(TypeKind::ref) && selected == "index")
    return make_node(NodeKind::ref_index, types_.u32, syntax.span, std::move(object));
  std::vector<std::string> candidates;
  if (type.is(TypeKind::record)) {
    const std::vector<Field>& fields = globals_.fields_of(*type.record);
    if (const auto id = index_of(fields, selected)) {
      names_.check_access(syntax.name, fields[*id].span);
      return with_id(*id, make_node(NodeKind::field, fields[*id].type, syntax.span, std::move(object)));
    }
    candidates = names_of(fields);
  }
  if (object.is(NodeKind::own_ref)) candidates = names_of(function_.owner->fields);
  if (type.is(TypeKind::ref)) candidates.emplace_back("index");
  Diagnostic& diagnostic =
      names_.report_missing(selected, diag::unknown_member, syntax.name, type.name(), "field", selected);
  note_hidden_module(diagnostic.suggest(selected, candidates), syntax[0]);
  if (find_builtin(selected, &type) != nullptr ||
      (type.record != nullptr && find_member(type.record, selected) != nullptr))
    diagnostic.suggestion = fmt::format("{}()", selected);
  advise_on_member(diagnostic, type, selected);
  if (find_builtin(diagnostic.suggestion, &type) != nullptr) diagnostic.suggestion += "()";
  if (object.is(NodeKind::own_ref)) {
    if (diagnostic.suggestion.empty() && selected != "now")
      diagnostic.note(fmt::format(
          "an entity's variable is declared by 'state {}: Type;', before any state that uses it", selected));
  } else if (type.is(TypeKind::ref) && index_of(type.entity->state->fields, selected)) {
    diagnostic.note("a handler touches only its own entity; send an event to ask another");
  }
  return failure(syntax.span);
}

Node BodyChecker::index(const Syntax& syntax) {
  if (const Entity* entity = named_entity(syntax[0])) {
    return unless_constant(make_node(NodeKind::make_ref, entity->ref_type, syntax.span, any_integer(syntax[1])));
  }
  Node container = value(syntax[0]);
  const Type& type = *container.type;
  if (!type.has_elements() || type.is(TypeKind::heap) || type.is(TypeKind::set)) {
    if (!container.failed()) diagnostics_.report(diag::bad_operand, syntax.span, "[]", type.name());
    return failure_with(syntax, 1);
  }
  Node position = type.is(TypeKind::map) ? expect(syntax[1], type.key) : any_integer(syntax[1]);
  return make_node(NodeKind::element, type.element, syntax.span, std::move(container), std::move(position));
}

}  // namespace ebb::compiler
