#include <algorithm>

#include "check/advice.hpp"
#include "check/body.hpp"

namespace ebb::compiler {

BodyChecker::BodyChecker(Globals& globals, Function& function)
    : globals_(globals),
      names_(globals.names),
      types_(globals.types),
      diagnostics_(globals.diagnostics),
      function_(function) {}

Node BodyChecker::expression(const Syntax& syntax, const Type* hint) {
  switch (syntax.kind) {
    case SyntaxKind::integer:
    case SyntaxKind::real: return number(syntax, hint, false, syntax.span);
    case SyntaxKind::boolean: return make_literal(types_.boolean, syntax.span, syntax.name.text() == "true" ? 1 : 0);
    case SyntaxKind::string: {
      Node node{NodeKind::literal, types_.string, syntax.span};
      node.text = syntax.text;
      return node;
    }
    case SyntaxKind::name: return name(syntax.name, syntax.span);
    case SyntaxKind::self: return self(syntax.span);
    case SyntaxKind::unary: return unary(syntax, hint);
    case SyntaxKind::binary: return binary(syntax, hint);
    case SyntaxKind::cast: return cast(syntax);
    case SyntaxKind::member: return member(syntax);
    case SyntaxKind::index: return index(syntax);
    case SyntaxKind::call: return call(syntax, hint);
    case SyntaxKind::method_call: return method_call(syntax, hint);
    case SyntaxKind::record: return record(syntax, syntax.name, hint);
    case SyntaxKind::list: return list(syntax, hint);
    case SyntaxKind::repeat: return repeat(syntax, hint);
    case SyntaxKind::block: return block(syntax, hint, true);
    case SyntaxKind::conditional: return conditional(syntax, hint, true);
    case SyntaxKind::match: return match(syntax, hint, true);
    default: return failure(syntax.span);
  }
}

Node BodyChecker::require_value(Node node) {
  if (node.failed() || node.type->has_values()) return node;
  if (any_node(node, [](const Node& part) { return part.failed(); })) return failure(node.span);
  Diagnostic& diagnostic = diagnostics_.report(diag::type_mismatch, node.span, "a value", "none");
  if (node.is(NodeKind::conditional)) diagnostic.note("every branch, and an 'else', must end in a value without a ';'");
  if (node.is(NodeKind::call))
    diagnostic.note("it is declared without '-> Type'", globals_.model.functions[node.id].span);
  if (node.is(NodeKind::builtin)) diagnostic.note("this changes the container itself, and gives nothing back");
  if (node.is(NodeKind::block) && node.children.size() == 1) diagnostic.note("an empty container is written []");
  return failure(node.span);
}

Node BodyChecker::value(const Syntax& syntax, const Type* hint) { return require_value(expression(syntax, hint)); }

Node BodyChecker::expect(const Syntax& syntax, const Type* type) { return conform(value(syntax, type), type); }

Node BodyChecker::conform(Node node, const Type* type, const Node* other) {
  if (node.type == type || node.type->is(TypeKind::never)) return node;
  if (node.failed() || type->is(TypeKind::error)) return failure(node.span);
  const Node* culprit = &node;
  while (culprit->is(NodeKind::block) && culprit->children.back().present()) culprit = &culprit->children.back();
  Diagnostic& diagnostic = diagnostics_.report(diag::type_mismatch, culprit->span, type->name(), node.type->name());
  advise_on_conversion(diagnostic, *node.type, *type);
  if (type == types_.unit && function_.role <= Function::Role::member)
    diagnostic.note(
        fmt::format("a function with a result says so: 'fn {}(...) -> {}'", function_.name, node.type->name()));
  for (const Node* side : {culprit, other}) {
    if (side == nullptr || !side->is(NodeKind::local) || !defaulted_.contains(side->id) || !type->is_number() ||
        !node.type->is_number())
      continue;
    const Local& local = function_.locals[side->id];
    const char* remedy = local.role == Local::Role::loop_variable ? "give a bound a type with 'as'"
                                                                  : "state the type that it should have";
    diagnostic.note(fmt::format("'{}' is an i64 because it comes from literals alone; {}", local.name, remedy),
                    local.span);
  }
  return failure(node.span);
}

Node BodyChecker::any_integer(const Syntax& syntax) {
  Node node = value(syntax);
  if (node.failed() || node.type->is(TypeKind::integer)) return node;
  diagnostics_.report(diag::type_mismatch, syntax.span, "an integer", node.type->name());
  return failure(syntax.span);
}

Node BodyChecker::failure_with(const Syntax& syntax, std::size_t first_operand) {
  for (const Syntax* operand : operands(syntax, first_operand)) {
    expression(operand->is(SyntaxKind::field_value) ? (*operand)[0] : *operand, types_.error);
  }
  return failure(syntax.span);
}

BodyChecker::Group BodyChecker::operands(const Syntax& syntax, std::size_t first) {
  Group group;
  for (std::size_t i = first; i < syntax.children.size(); ++i) group.push_back(&syntax[i]);
  return group;
}

BodyChecker::Group BodyChecker::arms(const Syntax& syntax) {
  Group group;
  const bool is_match = syntax.is(SyntaxKind::match);
  for (std::size_t i = 1; i < syntax.children.size(); i += is_match ? 1 : 2) {
    group.push_back(is_match ? &syntax[i].children.back() : &syntax[i]);
  }
  if (!is_match && syntax.children.back().present()) group.push_back(&syntax.children.back());
  return group;
}

BodyChecker::Flexibility BodyChecker::flexibility(const Group& group) const {
  Flexibility all = Flexibility::integer;
  for (const Syntax* syntax : group) {
    const Flexibility one = flexibility(*syntax);
    if (one == Flexibility::fixed) return one;
    all = std::max(all, one);
  }
  return all;
}

BodyChecker::Flexibility BodyChecker::flexibility(const Syntax& syntax) const {
  switch (syntax.kind) {
    case SyntaxKind::integer: return Flexibility::integer;
    case SyntaxKind::real: return Flexibility::real;
    case SyntaxKind::unary:
    case SyntaxKind::repeat: return flexibility(syntax[0]);
    case SyntaxKind::list: return flexibility(operands(syntax));
    case SyntaxKind::record: return record_flexibility(syntax);
    case SyntaxKind::conditional:
    case SyntaxKind::match: return flexibility(arms(syntax));
    // A block without a value, such as one that returns, sets no type either.
    case SyntaxKind::block:
      return syntax.children.back().present() ? flexibility(syntax.children.back()) : Flexibility::integer;
    case SyntaxKind::binary: {
      if (info(syntax.op).group == OperatorClass::shift) return flexibility(syntax[0]);
      if (info(syntax.op).group >= OperatorClass::comparison) break;
      // The right first, because a long chain lies to the left.
      const Flexibility right = flexibility(syntax[1]);
      const Flexibility left = right == Flexibility::fixed ? right : flexibility(syntax[0]);
      return left == Flexibility::fixed ? left : std::max(left, right);
    }
    case SyntaxKind::method_call:
      return is_module(syntax[0]) ? generic_flexibility(syntax, syntax[0].name.through(syntax.name))
                                  : Flexibility::fixed;
    case SyntaxKind::call: {
      if (find_member(function_.owner, syntax.name.text()) != nullptr) break;
      if (hides_builtin(syntax.name)) return generic_flexibility(syntax, syntax.name);
      const Builtin* builtin = find_builtin(syntax.name.text(), nullptr);
      if (builtin == nullptr || builtin->result < Operand::same_real) break;
      const Flexibility arguments = flexibility(operands(syntax));
      return arguments != Flexibility::fixed && builtin->result == Operand::same_real ? Flexibility::real : arguments;
    }
    default: break;
  }
  return Flexibility::fixed;
}

std::vector<Node> BodyChecker::unify(const Group& group, const Type* hint,
                                     Node (BodyChecker::*rule)(const Syntax&, const Type*)) {
  std::vector<Node> nodes(group.size());
  std::vector<Flexibility> kinds;
  kinds.reserve(group.size());
  for (const Syntax* syntax : group) kinds.push_back(flexibility(*syntax));
  const Node* leader = nullptr;
  for (const Flexibility kind : checking_order) {
    for (std::size_t i = 0; i < group.size(); ++i) {
      if (kinds[i] != kind) continue;
      nodes[i] = (this->*rule)(*group[i], leader != nullptr ? leader->type : hint);
      if (leader != nullptr) {
        nodes[i] = conform(std::move(nodes[i]), leader->type, leader);
      } else if (!nodes[i].type->is(TypeKind::never)) {
        leader = &nodes[i];
      }
    }
  }
  return nodes;
}

const Type* BodyChecker::common_type(std::span<const Node> nodes) const {
  const Type* type = types_.never;
  for (const Node& node : nodes) {
    if (node.failed()) return types_.error;
    if (!node.type->is(TypeKind::never)) type = node.type;
  }
  return type;
}

}  // namespace ebb::compiler
