#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

/// On the bits, so that overflow in the analysed program is not overflow here.
std::optional<std::int64_t> folded(BinaryOperatorKind kind, std::int64_t left, std::int64_t right, bool is_unsigned) {
  const llvm::APSInt a(llvm::APInt(64, static_cast<std::uint64_t>(left)), is_unsigned);
  const llvm::APSInt b(llvm::APInt(64, static_cast<std::uint64_t>(right)), is_unsigned);
  const bool is_shift = kind == BO_Shl || kind == BO_Shr;
  if ((is_shift && (right < 0 || right >= 64)) || ((kind == BO_Div || kind == BO_Rem) && right == 0)) return {};
  switch (kind) {
    case BO_Add: return (a + b).getSExtValue();
    case BO_Sub: return (a - b).getSExtValue();
    case BO_Mul: return (a * b).getSExtValue();
    case BO_Div: return (a / b).getSExtValue();
    case BO_Rem: return (a % b).getSExtValue();
    case BO_Shl: return (a << static_cast<unsigned>(right)).getSExtValue();
    case BO_Shr: return (a >> static_cast<unsigned>(right)).getSExtValue();
    case BO_And: return left & right;
    case BO_Or: return left | right;
    case BO_Xor: return left ^ right;
    case BO_LT: return a < b;
    case BO_GT: return a > b;
    case BO_LE: return a <= b;
    case BO_GE: return a >= b;
    case BO_EQ: return left == right;
    case BO_NE: return left != right;
    default: return {};
  }
}

/// The values `x` for which `x kind bound` holds. Negative numbers stand for the largest unsigned ones.
Ranges satisfying(BinaryOperatorKind kind, std::int64_t bound, bool is_unsigned) {
  const std::int64_t lowest = is_unsigned ? 0 : Ranges::least;
  switch (kind) {
    case BO_EQ: return Ranges::only(bound);
    case BO_LT: return Range{lowest, bound};
    case BO_LE: return Ranges::from_to(lowest, bound);
    default: return ~satisfying(BinaryOperator::negateComparisonOp(kind), bound, is_unsigned);
  }
}

Extent extent_after(BinaryOperatorKind kind, Extent a, Extent b, const Value& factor) {
  if (kind == BO_Add) return {scaled(a.constant, 1) + scaled(b.constant, 1), std::max(a.unit, b.unit)};
  if (kind != BO_Mul || !factor.is_constant() || factor.number <= 0) return {};
  return {.unit = factor.number};
}

}  // namespace

Value Interpreter::narrowed(Value value, QualType type) const {
  if (!value.is_constant() || !type->isIntegralOrEnumerationType() || width(type) >= 64) return value;
  const auto bits = static_cast<unsigned>(width(type));
  const auto raw = static_cast<std::uint64_t>(value.number);
  value.number = type->isSignedIntegerOrEnumerationType() ? llvm::SignExtend64(raw, bits)
                                                          : static_cast<std::int64_t>(raw & llvm::maxUIntN(bits));
  return value;
}

Value Interpreter::unary(const UnaryOperator& operation, State& state) {
  const Expr& operand = *operation.getSubExpr();
  const QualType type = operand.getType();
  if (operation.isIncrementDecrementOp()) {
    const Pointer at = address_of(&operand, state);
    const Value before = load(at, operand, type, access_width(operand), state);
    const Value after = arithmetic(operation.isIncrementOp() ? BO_Add : BO_Sub, before, Value::constant(1), type);
    store(at, access_width(operand), after, operation, state);
    return operation.isGLValue() ? Value::to(at) : operation.isPostfix() ? before : after;
  }
  const Value value = value_of(&operand, state);
  switch (operation.getOpcode()) {
    case UO_Deref: return Value::to(as_pointer(value, operand));
    case UO_AddrOf:
    case UO_Plus: return value;
    case UO_LNot: return terms_.negation(value);
    case UO_Not: return arithmetic(BO_Xor, value, Value::constant(-1), type);
    case UO_Minus: {
      Value negative = arithmetic(BO_Sub, Value::constant(0), value, type);
      negative.computed = value.computed;
      return negative;
    }
    default: return evaluate_other(operation, state);
  }
}

Value Interpreter::binary(const BinaryOperator& operation, State& state) {
  if (operation.isAssignmentOp()) return assign(operation, state);
  if (operation.isCommaOp()) return value_of(operation.getRHS(), state);
  if (operation.isPtrMemOp() || operation.getOpcode() == BO_Cmp) return evaluate_other(operation, state);
  const Expr* left = operation.getLHS();
  const Expr* right = operation.getRHS();
  if (operation.getOpcode() == BO_Add && right->getType()->isPointerType()) std::swap(left, right);
  const Value a = value_of(left, state);
  const Value b = value_of(right, state);
  if (operation.isComparisonOp()) return compare(operation.getOpcode(), a, b, left->getType());
  if (right->getType()->isPointerType()) {
    const std::int64_t step = width(right->getType()->getPointeeType());
    const bool is_known = a.is_pointer() && b.is_pointer() && a.pointer.object == b.pointer.object &&
                          a.pointer.is_exact() && b.pointer.is_exact() && step != 0;
    return is_known ? Value::constant((a.pointer.offset - b.pointer.offset) / step) : terms_.fresh();
  }
  // An address that is put through integer arithmetic could end up anywhere in its object.
  for (const Value& operand : {a, b}) {
    if (operand.is_pointer() && !left->getType()->isPointerType())
      state.escape(Value::to({operand.pointer.object}), &operation);
  }
  return arithmetic(operation.getOpcode(), a, b, left->getType());
}

Value Interpreter::assign(const BinaryOperator& operation, State& state) {
  const Expr& target = *operation.getLHS();
  const QualType type = target.getType();
  const Pointer at = address_of(&target, state);
  if (is_aggregate(type)) {
    add_view(at, type);
    state.copy(at, address_of(operation.getRHS(), state), width(type), State::Copy::all_bits, &operation);
    return Value::to(at);
  }
  const std::int64_t bits = access_width(target);
  Value value = value_of(operation.getRHS(), state);
  if (operation.isCompoundAssignmentOp()) {
    const bool is_float = operation.getRHS()->getType()->isFloatingType();
    value = arithmetic(BinaryOperator::getOpForCompoundAssignment(operation.getOpcode()),
                       load(at, target, type, bits, state), value, is_float ? operation.getRHS()->getType() : type);
  }
  store(at, bits, value, operation, state);
  return operation.isGLValue() ? Value::to(at) : value;
}

Value Interpreter::arithmetic(BinaryOperatorKind kind, const Value& left, const Value& right, QualType type) {
  if (type->isPointerType()) return pointer_arithmetic(kind, left, right, type->getPointeeType());
  if (!type->isIntegralOrEnumerationType()) return terms_.apply(kind, left, right);
  if (left.is_constant() && right.is_constant()) {
    const auto number = folded(kind, left.number, right.number, type->isUnsignedIntegerOrEnumerationType());
    return number ? narrowed({.kind = Value::Kind::constant, .computed = true, .number = *number}, type)
                  : terms_.fresh();
  }
  if ((kind == BO_And || kind == BO_Mul) && (left.is_zero() || right.is_zero())) return Value::constant(0);
  // Masking sets some bits and not others, and the bits of a value are not tracked.
  if (kind == BO_And && (left.is_unset() || right.is_unset())) return {};
  const Value result =
      terms_.apply(kind, left, right,
                   extent_after(kind, terms_.extent(left), terms_.extent(right), left.is_constant() ? left : right));
  // What is divided is taken not to be negative.
  if ((kind == BO_Rem || kind == BO_And) && right.is_constant() && right.number > 0)
    terms_.confine(result, Ranges::from_to(0, kind == BO_Rem ? right.number - 1 : right.number));
  return result;
}

/// Here `type` is what is pointed to.
Value Interpreter::pointer_arithmetic(BinaryOperatorKind kind, const Value& left, const Value& right, QualType type) {
  if (!left.is_pointer()) return left.is_unset() ? left : Value::to(foreign(nullptr));
  const std::int64_t step = width(type);
  if (!right.is_constant() || step == unbounded) {
    Pointer element = left.pointer.indexed(step == unbounded ? 8 : step);
    if (right.is_symbol() && kind == BO_Add && left.pointer.is_exact())
      element.index = terms_.apply(BO_Comma, right, Value::constant(left.pointer.offset)).number;
    return Value::to(element);
  }
  return Value::to(left.pointer.moved(scaled(right.number, kind == BO_Sub ? -step : step)));
}

Value Interpreter::compare(BinaryOperatorKind kind, const Value& left, const Value& right, QualType type) {
  const bool is_unsigned = type->isUnsignedIntegerOrEnumerationType();
  if (left.is_pointer() && right.is_pointer() && left.pointer.object == right.pointer.object) {
    if (!left.pointer.is_exact() || !right.pointer.is_exact()) return terms_.truth(terms_.fresh());
    return Value::constant(*folded(kind, left.pointer.offset, right.pointer.offset, false));
  }
  if (left.is_symbol() && left == right && (kind == BO_LT || kind == BO_GT || !type->isFloatingType()))
    return Value::constant(*folded(kind, 0, 0, false));
  if (!type->isFloatingType()) {
    if (left.is_constant() && right.is_constant())
      return Value::constant(*folded(kind, left.number, right.number, is_unsigned));

    if (left.is_constant()) return compare(BinaryOperator::reverseComparisonOp(kind), right, left, type);
    const bool is_ordered = !is_unsigned || right.number >= 0 || BinaryOperator::isEqualityOp(kind);
    if (right.is_constant() && is_ordered && (!left.is_pointer() || right.is_zero()))
      return terms_.test(left, satisfying(kind, right.number, is_unsigned));
  }
  // Each pair of operands has just two tests, `<` and `==`, so that `a >= b` is known to exclude `a < b`.
  const bool is_negated = kind == BO_NE || kind == BO_LE || kind == BO_GE;
  if (is_negated) kind = BinaryOperator::negateComparisonOp(kind);
  const auto [first, second] = kind == BO_GT ? std::tie(right, left) : std::tie(left, right);
  const Value test = terms_.apply(kind == BO_GT ? BO_LT : kind, first, second);
  return is_negated ? terms_.negation(test) : terms_.truth(test);
}

}  // namespace ebb::lint
