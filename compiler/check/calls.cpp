#include "check/body.hpp"
#include "check/format_string.hpp"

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

// What other languages, or other containers, call it.
std::string_view synonym(std::string_view method, const Type& receiver) {
  static const ByName<std::vector<std::string_view>> synonyms{{"size", {"len"}},
                                                              {"length", {"len"}},
                                                              {"empty", {"is_empty"}},
                                                              {"erase", {"remove"}},
                                                              {"add", {"push", "insert"}},
                                                              {"append", {"push", "push_back"}},
                                                              {"push", {"push_back", "insert"}},
                                                              {"push_back", {"push"}},
                                                              {"pop", {"pop_front"}},
                                                              {"pop_back", {"pop"}},
                                                              {"peek", {"top", "front"}},
                                                              {"contains_key", {"contains"}}};
  if (const auto* names = find_named(synonyms, method)) {
    for (const std::string_view name : *names) {
      if (find_builtin(name, &receiver) != nullptr) return name;
    }
  }
  return "";
}

}  // namespace

const std::size_t* BodyChecker::find_function(const Record* owner, std::string_view name) const {
  return find_named(globals_.functions[owner], name);
}

const std::size_t* BodyChecker::visible_function(std::string_view name) const {
  const std::size_t* own = find_function(function_.owner, name);
  return own != nullptr ? own : find_function(nullptr, name);
}

bool BodyChecker::has_arguments(const Syntax& syntax, std::size_t first, std::size_t count) {
  const std::size_t given = syntax.children.size() - first;
  if (given == count) return true;
  diagnostics_.report(diag::argument_count, syntax.name, syntax.name.text(),
                      fmt::format("{} argument{}", count, count == 1 ? "" : "s"), given);
  return false;
}

Node BodyChecker::call(const Syntax& syntax, const Type* hint) {
  const std::string_view name = syntax.name.text();
  if (const std::size_t* callee = visible_function(name)) return user_call(syntax, *callee, std::nullopt, 0);
  if (const Builtin* builtin = find_builtin(name, nullptr)) return builtin_call(syntax, *builtin, hint, std::nullopt);
  if (name == "print") return formatted(NodeKind::print, types_.unit, syntax, 0);
  if (name == "format") return formatted(NodeKind::format, types_.string, syntax, 0);
  if (name == "assert") return assertion(syntax);
  if (name == "pending") return pending(syntax);

  std::vector<std::string> candidates{"print", "format", "assert", "pending"};
  add_names(candidates, globals_.functions[function_.owner]);
  add_names(candidates, globals_.functions[nullptr]);
  add_builtin_names(candidates, nullptr);
  Diagnostic& diagnostic = globals_.report_unknown(syntax.name, "function", candidates);
  if (name == "stop") diagnostic.suggestion = "stop;";
  if (name == "ln") diagnostic.suggestion = "log";
  if (globals_.stats.contains(name)) diagnostic.suggestion = fmt::format("record {}", name);
  return failure_with(syntax, 0);
}

Node BodyChecker::method_call(const Syntax& syntax) {
  const std::string_view name = syntax.name.text();
  if (syntax[0].is(SyntaxKind::self) && function_.entity != nullptr) {
    if (const std::size_t* callee = find_function(function_.owner, name))
      return user_call(syntax, *callee, std::nullopt, 1);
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
    if (const std::size_t* callee = find_function(type.record, name))
      return user_call(syntax, *callee, std::move(receiver), 1);
    add_names(candidates, globals_.functions[type.record]);
  }
  add_builtin_names(candidates, &type);
  Diagnostic& diagnostic =
      diagnostics_.report(diag::unknown_member, syntax.name, type.name(), "method", name).suggest(name, candidates);
  if (!synonym(name, type).empty()) diagnostic.suggestion = synonym(name, type);
  if (type.is_number() && find_builtin(name, nullptr) != nullptr)
    diagnostic.note(fmt::format("it is a function: {}(x)", name));
  if (type.is(TypeKind::ref)) diagnostic.note("a handler touches only its own entity; send an event to ask another");
  return failure_with(syntax, 1);
}

Node BodyChecker::user_call(const Syntax& syntax, std::size_t callee, std::optional<Node> receiver,
                            std::size_t first_argument) {
  if (constants_only_) return unless_constant({NodeKind::call, types_.error, syntax.span});
  const Function& function = globals_.model.functions[callee];
  if (!has_arguments(syntax, first_argument, function.parameter_count)) return failure_with(syntax, first_argument);
  Node node = with_id(callee, {NodeKind::call, function.result, syntax.span});
  if (function.role == Function::Role::method) {
    node.children.push_back(receiver ? std::move(*receiver) : Node{NodeKind::owner, function.owner->type, syntax.name});
  }
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    node.children.push_back(expect(syntax[first_argument + i], function.locals[i].type));
  }
  return node;
}

Node BodyChecker::builtin_call(const Syntax& syntax, const Builtin& builtin, const Type* hint,
                               std::optional<Node> receiver) {
  const std::size_t first = receiver ? 1 : 0;
  if (!has_arguments(syntax, first, builtin.parameters.size())) return failure_with(syntax, first);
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
    diagnostics_.report(diag::type_mismatch, syntax[0].span, wanted, node.type->name());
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
