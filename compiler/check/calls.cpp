#include "check/advice.hpp"
#include "check/body.hpp"
#include "check/format_string.hpp"
#include "check/rules.hpp"

namespace ebb::compiler {
namespace {

std::string with_braces_doubled(std::string_view text) {
  std::string pattern;
  for (const char c : text) pattern.append(c == '{' || c == '}' ? 2 : 1, c);
  return pattern;
}

void add_builtin_names(std::vector<std::string>& names, const Type* receiver) {
  for (const Builtin& builtin : builtins()) {
    if (builtin.applies_to(receiver)) names.emplace_back(builtin.name);
  }
}

}  // namespace

const Syntax* BodyChecker::find_member(const Record* owner, std::string_view name) const {
  const auto* member = find_named(globals_.members[owner], name);
  return member != nullptr ? *member : nullptr;
}

bool BodyChecker::hides_builtin(Span name) const {
  return find_member(function_.owner, name.text()) != nullptr || names_.find(&Namespace::functions, name) != nullptr;
}

bool BodyChecker::has_arguments(const Syntax& syntax, std::size_t first, std::size_t count, std::string_view form) {
  const std::size_t given = syntax.children.size() - first;
  if (given == count) return true;
  Diagnostic& diagnostic = diagnostics_.report(diag::argument_count, syntax.name, syntax.name.text(),
                                               fmt::format("{} argument{}", count, count == 1 ? "" : "s"), given);
  if (!form.empty()) diagnostic.note(std::string(form));
  return false;
}

Node BodyChecker::call(const Syntax& syntax, const Type* hint) {
  const std::string_view name = syntax.name.text();
  if (const Syntax* callee = find_member(function_.owner, name))
    return user_call(syntax, *callee, function_.owner, std::nullopt, hint);
  if (const auto* callee = names_.find(&Namespace::functions, syntax.name))
    return user_call(syntax, **callee, nullptr, std::nullopt, hint);
  if (const Builtin* builtin = find_builtin(name, nullptr)) return builtin_call(syntax, *builtin, hint, std::nullopt);
  if (name == "print") return formatted(NodeKind::print, types_.unit, syntax, 0);
  if (name == "format") return formatted(NodeKind::format, types_.string, syntax, 0);
  if (name == "assert") return assertion(syntax);
  if (name == "pending") return pending(syntax);
  if (name == "approximate") return approximate(syntax);

  std::vector<std::string> candidates{"print", "format", "assert", "pending", "approximate"};
  add_names(candidates, globals_.members[function_.owner]);
  names_.add_candidates(candidates, &Namespace::functions, syntax.name);
  add_builtin_names(candidates, nullptr);
  const bool is_value = name == "now" || name == "index" || is_variable(syntax.name);
  Diagnostic& diagnostic = names_.report_unknown(syntax.name, "function", candidates, is_value);
  if (is_value) diagnostic.note(fmt::format("'{}' is a value; leave out the brackets", name));
  if (names_.find(&Namespace::stats, syntax.name) != nullptr) diagnostic.suggestion = fmt::format("record {}", name);
  return failure_with(syntax, 0);
}

Node BodyChecker::module_call(const Syntax& syntax, const Type* hint) {
  const Span name = syntax[0].name.through(syntax.name);
  if (const auto* callee = names_.find(&Namespace::functions, name))
    return user_call(syntax, **callee, nullptr, std::nullopt, hint);
  std::vector<std::string> candidates;
  names_.add_candidates(candidates, &Namespace::functions, name);
  Diagnostic& diagnostic = names_.report_unknown(name, "function", candidates);
  if (find_builtin(syntax.name.text(), nullptr) != nullptr) diagnostic.suggestion = syntax.name.text();
  return failure_with(syntax, 1);
}

Node BodyChecker::method_call(const Syntax& syntax, const Type* hint) {
  if (is_module(syntax[0])) return module_call(syntax, hint);
  const std::string_view name = syntax.name.text();
  if (syntax[0].is(SyntaxKind::self) && function_.entity != nullptr) {
    if (const Syntax* callee = find_member(function_.owner, name))
      return user_call(syntax, *callee, function_.owner, std::nullopt, hint);
  }
  Node receiver = value(syntax[0]);
  const Type& type = *receiver.type;
  if (receiver.failed()) return failure_with(syntax, 1);
  if (const Builtin* builtin = find_builtin(name, &type)) {
    if (builtin->has(Builtin::changes)) require_mutable(receiver, function_, diagnostics_);
    return builtin_call(syntax, *builtin, nullptr, std::move(receiver));
  }
  std::vector<std::string> candidates;
  if (type.is(TypeKind::record)) {
    if (const Syntax* callee = find_member(type.record, name)) {
      names_.check_access(syntax.name, callee->name);
      return user_call(syntax, *callee, type.record, std::move(receiver), hint);
    }
    add_names(candidates, globals_.members[type.record]);
  }
  if (receiver.is(NodeKind::own_ref)) add_names(candidates, globals_.members[function_.owner]);
  add_builtin_names(candidates, &type);
  Diagnostic& diagnostic =
      diagnostics_.report(diag::unknown_member, syntax.name, type.name(), "method", name).suggest(name, candidates);
  note_hidden_module(diagnostic, syntax[0]);
  advise_on_member(diagnostic, type, name);
  if (type.is(TypeKind::ref) && !receiver.is(NodeKind::own_ref))
    diagnostic.note("a handler touches only its own entity; send an event to ask another");
  return failure_with(syntax, 1);
}

Node BodyChecker::user_call(const Syntax& syntax, const Syntax& callee, const Record* owner,
                            std::optional<Node> receiver, const Type* hint) {
  if (constants_only_) return unless_constant({NodeKind::call, types_.error, syntax.span});
  const std::size_t first = syntax.is(SyntaxKind::method_call) ? 1 : 0;
  Group patterns;
  for (const Syntax* parameter : callee.all(SyntaxKind::field)) patterns.push_back(&(*parameter)[0]);
  if (!has_arguments(syntax, first, patterns.size())) return failure_with(syntax, first);

  Bindings bindings = Instances::unbound(callee, owner != nullptr ? owner->bindings : Bindings{});
  std::optional<std::vector<Node>> inferred;
  if (!callee.all(SyntaxKind::type_parameter).empty()) {
    inferred = hint == types_.error ? std::nullopt : infer(syntax, patterns, operands(syntax, first), bindings, [&] {
      if (hint != nullptr && callee[0].present()) globals_.instances.deduce(callee[0], *hint, bindings);
    });
    if (!inferred) return failure(syntax.span);
  }
  const std::size_t id = globals_.instances.of_function(callee, owner, bindings, syntax.name, function_);
  const Function& function = globals_.model.functions[id];
  Node node = with_id(id, {NodeKind::call, function.result, syntax.span});
  if (function.role == Function::Role::method) {
    node.children.push_back(receiver ? std::move(*receiver) : Node{NodeKind::owner, function.owner->type, syntax.name});
  }
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    const Type* type = function.locals[i].type;
    node.children.push_back(inferred ? conform(std::move((*inferred)[i]), type) : expect(syntax[first + i], type));
  }
  return node;
}

Node BodyChecker::builtin_call(const Syntax& syntax, const Builtin& builtin, const Type* hint,
                               std::optional<Node> receiver) {
  const std::size_t first = receiver ? 1 : 0;
  const char* form =
      builtin.name == "get" ? "the form is m.get(key, fallback); m[key] faults if the key is absent" : "";
  if (!has_arguments(syntax, first, builtin.parameters.size(), form)) return failure_with(syntax, first);
  Node node{NodeKind::builtin, types_.unit, syntax.span};
  node.builtin = &builtin;

  if (builtin.result >= Operand::same_real && builtin.result <= Operand::same_number) {
    const TypeKind kind = builtin.result == Operand::same_real ? TypeKind::real : TypeKind::integer;
    const bool any_number = builtin.result == Operand::same_number;
    if (!any_number && hint != types_.error && (hint == nullptr || !hint->is(kind)))
      hint = kind == TypeKind::real ? types_.f64 : nullptr;
    node.children = unify(operands(syntax), hint, &BodyChecker::value);
    node.type = common_type(node.children);
    if (node.failed() || node.type->is(kind) || (any_number && node.type->is_number())) return node;
    const char* wanted = any_number ? "a number" : kind == TypeKind::real ? "f32 or f64" : "an integer";
    Diagnostic& diagnostic = diagnostics_.report(diag::type_mismatch, syntax[0].span, wanted, node.type->name());
    if (builtin.result == Operand::same_real) advise_on_conversion(diagnostic, *node.type, *types_.f64);
    return failure(syntax.span);
  }

  const Type* container = receiver ? receiver->type : nullptr;
  const auto type_of = [&](Operand operand) {
    switch (operand) {
      case Operand::boolean: return types_.boolean;
      case Operand::length: return types_.u32;
      case Operand::f64: return types_.f64;
      case Operand::element: return container->element;
      case Operand::key: return container->key;
      default: return types_.unit;
    }
  };
  if (receiver) node.children.push_back(std::move(*receiver));
  for (std::size_t i = 0; i < builtin.parameters.size(); ++i) {
    const Operand operand = builtin.parameters[i];
    node.children.push_back(operand == Operand::any_integer ? any_integer(syntax[first + i])
                                                            : expect(syntax[first + i], type_of(operand)));
  }
  node.type = type_of(builtin.result);
  return node;
}

/// The pattern is argument `first`.
Node BodyChecker::formatted(NodeKind kind, const Type* type, const Syntax& syntax, std::size_t first) {
  Node node{kind, type, syntax.span};
  if (syntax.children.size() == first) return node;
  if (!syntax[first].is(SyntaxKind::string)) {
    diagnostics_.report(diag::bad_format, syntax[first].span, "it must be a literal, as in print(\"{}\", x)");
    return failure_with(syntax, first + 1);
  }
  node.text = syntax[first].text;
  for (const Syntax* argument : operands(syntax, first + 1)) node.children.push_back(value(*argument));
  if (const std::string mistake = format_mistake(node.text, node.children); !mistake.empty()) {
    diagnostics_.report(diag::bad_format, syntax[first].span, mistake);
  }
  return node;
}

/// `if !condition { fault }`, so the message's values are worked out only when it fails.
Node BodyChecker::assertion(const Syntax& syntax) {
  if (syntax.children.empty() && !has_arguments(syntax, 0, 1)) return failure(syntax.span);
  Node holds = expect(syntax[0], types_.boolean);
  Node fault = formatted(NodeKind::fault, types_.never, syntax, 1);
  fault.text =
      "assertion failed: " + (syntax.children.size() > 1 ? fault.text : with_braces_doubled(syntax[0].span.text()));
  if (holds.is(NodeKind::literal) && holds.integer == 0) return fault;
  return make_node(NodeKind::conditional, types_.unit, syntax.span,
                   with_op(Operator::invert, make_node(NodeKind::unary, types_.boolean, syntax.span, std::move(holds))),
                   make_node(NodeKind::block, types_.never, syntax.span, std::move(fault), nothing(syntax.span)),
                   nothing(syntax.span));
}

}  // namespace ebb::compiler
