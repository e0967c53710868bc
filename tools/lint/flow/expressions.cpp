// Names, members, conversions and literals.
#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

/// Distinct from the binary operators, which name themselves.
constexpr std::int64_t conversion_operation = 100;
constexpr std::int64_t float_literal_operation = 99;

/// The field of the enclosing lambda that holds `variable`, or `this` if that is null.
const FieldDecl* capture_of(const FunctionDecl& function, const ValueDecl* variable) {
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  if (method == nullptr || !method->getParent()->isLambda()) return nullptr;
  llvm::DenseMap<const ValueDecl*, FieldDecl*> fields;
  FieldDecl* self = nullptr;
  method->getParent()->getCaptureFields(fields, self);
  return variable != nullptr ? fields.lookup(variable) : self;
}

}  // namespace

Value Interpreter::value_of(const Expr* expression, State& state) {
  if (functions_.uses_mpi() && expression->isPRValue() && is_spelled(*expression, "MPI_BYTE", context_))
    return mpi_byte_;
  expression = unwrapped(expression);
  if (const Value* held = state.held(expression)) return *held;
  // The graph leaves out default arguments and the filler of an array.
  if (isa<InitListExpr, ImplicitValueInitExpr, StringLiteral>(expression)) return evaluate(*expression, state);
  const std::optional<Value> known = constant(*expression);
  return known ? *known : any_value(*expression, state);
}

Pointer Interpreter::address_of(const Expr* expression, State& state) {
  return as_pointer(value_of(expression, state), *expression);
}

std::optional<Value> Interpreter::constant(const Expr& expression) const {
  if (expression.isValueDependent() || !expression.isPRValue()) return {};
  if (isa<CXXNullPtrLiteralExpr, GNUNullExpr>(expression.IgnoreParenCasts())) return Value::constant(0);
  Expr::EvalResult result;
  if (!expression.getType()->isIntegralOrEnumerationType() || !expression.EvaluateAsInt(result, context_)) return {};
  return Value::constant(result.Val.getInt().extOrTrunc(64).getSExtValue());
}

Value Interpreter::evaluate(const Expr& expression, State& state) {
  if (const auto* cast = dyn_cast<CastExpr>(&expression)) return convert(*cast, state);
  if (const auto* reference = dyn_cast<DeclRefExpr>(&expression)) return refer(*reference, state);
  if (const auto* member = dyn_cast<MemberExpr>(&expression)) return select(*member, state);
  if (const auto* operation = dyn_cast<BinaryOperator>(&expression)) return binary(*operation, state);
  if (const auto* operation = dyn_cast<UnaryOperator>(&expression)) return unary(*operation, state);
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(&expression); element != nullptr && element->isGLValue()) {
    const Pointer base = address_of(element->getBase(), state);
    return pointer_arithmetic(BO_Add, Value::to(base), value_of(element->getIdx(), state), element->getType());
  }
  if (const auto* list = dyn_cast<InitListExpr>(&expression)) {
    if (is_aggregate(list->getType()) && !list->isTransparent() && !list->isStringLiteralInit())
      return aggregate(*list, list->inits(), list->getArrayFiller(), list->getInitializedFieldInUnion(), state);
    if (!is_aggregate(list->getType()) && list->getNumInits() == 0) return Value::constant(0);
    if (list->getNumInits() == 1 && !list->isStringLiteralInit()) return value_of(list->getInit(0), state);
  }
  if (const auto* list = dyn_cast<CXXParenListInitExpr>(&expression))
    return aggregate(*list, list->getInitExprs(), list->getArrayFiller(), list->getInitializedFieldInUnion(), state);
  if (const auto* lambda = dyn_cast<LambdaExpr>(&expression)) return closure(*lambda, state);
  if (const auto* creation = dyn_cast<CXXNewExpr>(&expression)) return create(*creation, state);
  if (const auto* list = dyn_cast<CXXStdInitializerListExpr>(&expression)) return view_of(*list, state);
  if (isa<CXXThisExpr>(expression)) return self(expression, state);
  if (isa<StringLiteral>(expression)) return Value::to(temporary(expression, state));
  return evaluate_other(expression, state);
}

Value Interpreter::evaluate_other(const Expr& expression, State& state) {
  const QualType type = expression.getType();
  const Expr* contents = nullptr;
  if (const auto* literal = dyn_cast<CompoundLiteralExpr>(&expression)) contents = literal->getInitializer();
  if (const auto* stored = dyn_cast<MaterializeTemporaryExpr>(&expression)) contents = stored->getSubExpr();
  if (const auto* list = dyn_cast<InitListExpr>(&expression); list != nullptr && list->isStringLiteralInit())
    contents = list->getInit(0);
  if (isa<ImplicitValueInitExpr, CXXScalarValueInitExpr>(expression)) {
    if (!is_aggregate(type)) return Value::constant(0);
    contents = &expression;
  }
  if (contents != nullptr) {
    const Pointer at = temporary(expression, state);
    initialise(at, type, *contents, state);
    return expression.isPRValue() && !is_aggregate(type) ? value_of(contents, state) : Value::to(at);
  }
  if (const auto* block = dyn_cast<StmtExpr>(&expression); block != nullptr && !block->getSubStmt()->body_empty()) {
    if (const auto* last = dyn_cast<Expr>(block->getSubStmt()->body_back())) {
      const Value value = value_of(last, state);
      state.release(unwrapped(last));
      return value;
    }
  }
  if (const auto* literal = dyn_cast<FloatingLiteral>(&expression)) {
    const Value bits = Value::constant(std::bit_cast<std::int64_t>(literal->getValueAsApproximateDouble()));
    return terms_.apply(float_literal_operation, bits, bits);
  }
  if (const std::optional<Value> known = constant(expression)) return *known;
  for (const Stmt* child : expression.children()) {
    const Value* held = isa_and_nonnull<Expr>(child) ? state.held(unwrapped(cast<Expr>(child))) : nullptr;
    if (held != nullptr) state.escape(Value(*held), &expression);
  }
  return any_value(expression, state);
}

Value Interpreter::refer(const DeclRefExpr& reference, State& state) {
  const ValueDecl& declaration = *reference.getDecl();
  if (!isa<VarDecl, FunctionDecl>(declaration)) return evaluate_other(reference, state);
  if (reference.refersToEnclosingVariableOrCapture()) {
    if (const FieldDecl* field = capture_of(*frames_.back().function, &declaration))
      return Value::to(field_of(frames_.back().self, *field, reference, state));
  }
  const Pointer at = named(declaration);
  const QualType type = declaration.getType();
  return type->isReferenceType() ? load(at, reference, type, width(type), state) : Value::to(at);
}

Value Interpreter::self(const Expr& use, State& state) {
  const FieldDecl* field = capture_of(*frames_.back().function, nullptr);
  if (field == nullptr) return Value::to(frames_.back().self);
  const Pointer at = field_of(frames_.back().self, *field, use, state);
  return field->getType()->isPointerType() ? load(at, use, field->getType(), width_of(*field), state) : Value::to(at);
}

Pointer Interpreter::field_of(const Pointer& record, const FieldDecl& field, const Expr& use, State& state) {
  const Pointer at = record.member(offset_of(field), width_of(field));
  if (!field.getType()->isReferenceType()) return at;
  return as_pointer(load(at, use, field.getType(), width_of(field), state), use);
}

Value Interpreter::select(const MemberExpr& member, State& state) {
  const ValueDecl& declaration = *member.getMemberDecl();
  if (isa<VarDecl>(declaration) && !declaration.getType()->isReferenceType()) return Value::to(named(declaration));
  if (!isa<FieldDecl, CXXMethodDecl>(declaration)) return evaluate_other(member, state);
  const Pointer record = address_of(member.getBase(), state);
  if (member.isArrow()) add_view(record, member.getBase()->getType()->getPointeeType());
  if (isa<CXXMethodDecl>(declaration)) return Value::to(record);
  const auto& field = cast<FieldDecl>(declaration);
  const Pointer at = field_of(record, field, member, state);
  // In C, a member of a returned struct is not an lvalue.
  if (member.isPRValue() && !is_aggregate(member.getType()))
    return load(at, member, member.getType(), width_of(field), state);
  return Value::to(at);
}

Value Interpreter::convert(const CastExpr& cast, State& state) {
  const Expr& operand = *cast.getSubExpr();
  const QualType type = cast.getType();
  if (cast.getCastKind() == CK_LValueToRValue || cast.getCastKind() == CK_LValueToRValueBitCast) {
    if (is_aggregate(type)) {
      const Pointer copy = temporary(cast, state);
      state.copy(copy, address_of(&operand, state), width(type), State::Copy::all_bits, &cast);
      return Value::to(copy);
    }
    const auto* name = dyn_cast<DeclRefExpr>(unwrapped(&operand));
    const std::optional<Value> known =
        name != nullptr && operand.getType().isConstQualified() ? constant(cast) : std::nullopt;
    return known ? *known : load(operand, state);
  }
  const Value value = value_of(&operand, state);
  switch (cast.getCastKind()) {
    case CK_ArrayToPointerDecay:
      if (!value.is_pointer() || width(operand.getType()) == 0) return value;
      return Value::to(
          value.pointer.member(0, std::min(width(operand.getType()), value.pointer.bounds.end - value.pointer.offset)));
    case CK_BitCast:
    case CK_LValueBitCast:
      if (!value.is_pointer()) return value;
      add_view(value.pointer, cast.isGLValue() ? operand.getType() : operand.getType()->getPointeeType());
      add_view(value.pointer, cast.isGLValue() ? type : type->getPointeeType());
      return value;
    case CK_IntegralCast:
    case CK_IntegralToPointer:
    case CK_PointerToIntegral: return narrowed(value, type);
    case CK_NoOp:
    case CK_FloatingCast:
    case CK_FunctionToPointerDecay:
    case CK_ConstructorConversion:
    case CK_UserDefinedConversion:
    case CK_AddressSpaceConversion: return value;
    case CK_NullToPointer:
    case CK_ToVoid: return Value::constant(0);
    case CK_IntegralToBoolean:
    case CK_PointerToBoolean: return terms_.truth(value);
    case CK_IntegralToFloating:
    case CK_FloatingToIntegral:
    case CK_FloatingToBoolean:
      return terms_.apply(conversion_operation + cast.getCastKind(), value, Value::constant(width(type)));
    case CK_DerivedToBase:
    case CK_UncheckedDerivedToBase:
    case CK_BaseToDerived: return convert_class(cast, value, state);
    default: return evaluate_other(cast, state);
  }
}

Value Interpreter::convert_class(const CastExpr& cast, const Value& value, State& state) {
  if (!value.is_pointer()) return value;
  const bool is_down = cast.getCastKind() == CK_BaseToDerived;
  QualType derived = is_down ? cast.getType() : cast.getSubExpr()->getType();
  if (derived->isPointerType()) derived = derived->getPointeeType();
  if (!is_down) add_view(value.pointer, derived);
  std::int64_t offset = 0;
  for (const CXXBaseSpecifier* base : cast.path()) {
    // Where a virtual base lies depends on the complete object.
    if (base->isVirtual()) return evaluate_other(cast, state);
    offset += offset_of(*base, *derived->getAsCXXRecordDecl());
    derived = base->getType();
  }
  return Value::to(value.pointer.moved(is_down ? -offset : offset));
}

}  // namespace ebb::lint
