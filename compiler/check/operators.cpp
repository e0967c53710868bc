#include "check/body.hpp"

namespace ebb::compiler {
namespace {

bool is_number_literal(const Syntax& syntax) { return syntax.is(SyntaxKind::integer) || syntax.is(SyntaxKind::real); }

bool applies(Operator op, const Type& type) {
  const bool is_bits = type.is(TypeKind::integer) || type.is(TypeKind::boolean);
  switch (info(op).group) {
    case OperatorClass::arithmetic: return type.is_number();
    case OperatorClass::shift: return type.is(TypeKind::integer);
    case OperatorClass::bitwise: return is_bits;
    case OperatorClass::unary: return op == Operator::invert ? is_bits : type.is_signed || type.is(TypeKind::real);
    default: return true;
  }
}

bool converts(const Type& from, const Type& to) {
  if (from.is_number() && to.is_number()) return true;
  if (to.is(TypeKind::integer)) return from.is(TypeKind::boolean) || from.is(TypeKind::enumeration);
  return to.is(TypeKind::enumeration) && from.is(TypeKind::integer);
}

}  // namespace

/// Whether the operator of `syntax` applies.
bool BodyChecker::accepts(const Syntax& syntax, const Type& operand) {
  if (operand.is(TypeKind::error)) return false;
  if (applies(syntax.op, operand)) return true;
  Diagnostic& diagnostic = diagnostics_.report(diag::bad_operand, syntax.name, syntax.name.text(), operand.name());
  if (operand.is(TypeKind::string)) diagnostic.note("strings are joined by format(\"{}{}\", a, b)");
  if (operand.is(TypeKind::real) && syntax.op == Operator::bit_xor) diagnostic.note("a power is written pow(x, y)");
  return false;
}

Node BodyChecker::unary(const Syntax& syntax, const Type* hint) {
  if (syntax.op == Operator::negate && is_number_literal(syntax[0])) return number(syntax[0], hint, true, syntax.span);
  Node operand = value(syntax[0], hint);
  if (!accepts(syntax, *operand.type)) return failure(syntax.span);
  const Type* type = operand.type;
  return with_op(syntax.op, make_node(NodeKind::unary, type, syntax.span, std::move(operand)));
}

Node BodyChecker::binary(const Syntax& syntax, const Type* hint) {
  const OperatorClass group = info(syntax.op).group;
  // So that `(1 << 4) * 2.0` is a mismatch between the operands, and not a shift of a real.
  if (group != OperatorClass::arithmetic && hint != nullptr && hint->is(TypeKind::real)) hint = nullptr;
  Node node = with_op(syntax.op, {NodeKind::binary, types_.boolean, syntax.span});
  if (group == OperatorClass::logical) {
    for (const Syntax& operand : syntax.children) node.children.push_back(expect(operand, types_.boolean));
  } else if (group == OperatorClass::comparison) {
    node.children = unify(operands(syntax), nullptr, &BodyChecker::value);
  } else {
    if (group == OperatorClass::shift) {
      node.children.push_back(value(syntax[0], hint));
      node.children.push_back(any_integer(syntax[1]));
      node.type = node[0].type;
    } else {
      node.children = unify(operands(syntax), hint, &BodyChecker::value);
      node.type = common_type(node.children);
    }
    if (!accepts(syntax, *node.type)) return failure(syntax.span);
  }
  return node;
}

Node BodyChecker::cast(const Syntax& syntax) {
  const Type* to = globals_.resolve_type(syntax[1], function_.bindings);
  // A u64 literal may be too large for the usual i64.
  Node from = value(syntax[0], syntax[0].is(SyntaxKind::integer) && to->is_number() ? to : nullptr);
  if (to == types_.error) return failure(syntax.span);
  if (from.type == to && !path_of(from)) return from;
  if (!from.failed() && from.type != to && !converts(*from.type, *to)) {
    Diagnostic& diagnostic = diagnostics_.report(diag::bad_cast, syntax.span, from.type->name(), to->name());
    if (from.type->is(TypeKind::ref)) diagnostic.note("a ref's number is its '.index'");
    if (to->is(TypeKind::boolean)) diagnostic.note("compare it with 0");
    if (to->is(TypeKind::string)) diagnostic.note("use format(\"{}\", x)");
    from = failure(syntax.span);
  }
  return make_node(NodeKind::cast, to, syntax.span, std::move(from));
}

}  // namespace ebb::compiler
