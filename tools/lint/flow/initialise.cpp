// Variables, brace initialisers, constructors and `new`.
#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

void Interpreter::declare(const VarDecl& variable, State& state) {
  if (!variable.hasLocalStorage()) return;
  const Pointer at = named(variable);
  const QualType type = variable.getType();
  if (is_aggregate(type) || frames_.back().graph->watched.contains(&variable)) {
    state.create(at.object, {Fill::unset, at.object});
  } else {
    state.destroy(at.object);
  }
  const Expr* initialiser = variable.getInit();
  if (initialiser == nullptr) return;
  initialise(at, type, *initialiser, state);
  // Its bindings are not followed.
  if (isa<DecompositionDecl>(variable)) state.escape(Value::to(at), initialiser);
}

void Interpreter::initialise(const Pointer& at, QualType type, const Expr& initialiser, State& state) {
  if (!is_aggregate(type))
    return store(at, value_width(type, context_), value_of(&initialiser, state), initialiser, state);
  const Expr* inner = unwrapped(&initialiser);
  const auto* construction = dyn_cast<CXXConstructExpr>(inner);
  if (const auto* text = dyn_cast<StringLiteral>(inner)) {
    state.fill(at, width(type), {Fill::zero});
    state.fill(at, std::min(width(type), scaled(text->getByteLength(), 8)), {Fill::data});
  } else if (isa<ImplicitValueInitExpr>(inner)) {
    zero_fields(at, type, state);
  } else if (construction != nullptr && state.held(inner) == nullptr && construction->requiresZeroInitialization()) {
    state.fill(at, width(type), {Fill::data});
  } else {
    state.copy(at, address_of(inner, state), width(type), State::Copy::set_bits, inner);
  }
}

void Interpreter::initialise_field(const Pointer& record, const FieldDecl& field, const Expr& initialiser,
                                   State& state) {
  const Pointer at = record.member(offset_of(field), width_of(field));
  if (field.isBitField()) return store(at, width_of(field), value_of(&initialiser, state), initialiser, state);
  if (width_of(field) != 0 && width_of(field) != unbounded) initialise(at, field.getType(), initialiser, state);
}

void Interpreter::initialise(const CXXCtorInitializer& initialiser, State& state) {
  const Expr& value = *initialiser.getInit();
  const CXXRecordDecl& record = *cast<CXXMethodDecl>(frames_.back().function)->getParent();
  Pointer at = frames_.back().self;
  if (const FieldDecl* field = initialiser.getAnyMember()) {
    if (const IndirectFieldDecl* nested = initialiser.getIndirectMember())
      at = at.moved(offset_of(*nested) - offset_of(*field));
    initialise_field(at, *field, value, state);
  } else if (initialiser.isDelegatingInitializer()) {
    initialise(at, value.getType(), value, state);
  } else {
    for (const CXXBaseSpecifier& base : initialiser.isBaseVirtual() ? record.vbases() : record.bases()) {
      if (!context_.hasSameUnqualifiedType(base.getType(), QualType(initialiser.getBaseClass(), 0))) continue;
      state.copy(at.moved(offset_of(base, record)), address_of(&value, state), data_width(base.getType(), context_),
                 State::Copy::set_bits, &value);
    }
  }
  state.release(unwrapped(&value));
}

void Interpreter::zero_fields(const Pointer& at, QualType type, State& state) const {
  each_leaf(type, at.offset, at.range(width(type)), context_, [&](const Leaf& leaf) {
    state.fill({at.object, leaf.bits.begin}, (leaf.bits & at.range(width(type))).size(), {Fill::zero});
  });
}

void Interpreter::repeat(const Pointer& first, std::int64_t element, std::int64_t bits, State& state) {
  if (element == 0 || bits <= element) return;
  const Mark mark = state.bits(first.object).at(first.offset);
  if (state.bits(first.object).where(mark.fill, first.range(element)) == first.range(element))
    return state.fill(first.moved(element), bits - element, mark);
  const std::int64_t apart = std::min(bits, scaled(elements_max, element));
  for (std::int64_t done = element; done < apart; done *= 2)
    state.copy(first.moved(done), first, std::min(done, apart - done), State::Copy::all_bits, nullptr);
  state.fill(first.moved(apart), bits - apart, {Fill::unknown});
}

Value Interpreter::aggregate(const Expr& list, ArrayRef<const Expr*> parts, const Expr* filler, const FieldDecl* active,
                             State& state) {
  const QualType type = list.getType();
  const Pointer at = temporary(list, state);
  if (const ArrayType* array = context_.getAsArrayType(type)) {
    const QualType element = array->getElementType();
    const std::int64_t step = width(element);
    Pointer next = at;
    for (const Expr* part : parts) {
      if (part != nullptr) initialise(next, element, *part, state);
      next = next.moved(step);
    }
    if (filler != nullptr && next.offset < width(type)) {
      initialise(next, element, *filler, state);
      repeat(next, step, width(type) - next.offset, state);
    }
    return Value::to(at);
  }
  const RecordDecl& record = *type->getAsRecordDecl();
  if (record.isUnion()) {
    if (active != nullptr && !parts.empty()) initialise_field(at, *active, *parts.front(), state);
    if (active != nullptr && parts.empty()) zero_fields(at, active->getType(), state);
    return Value::to(at);
  }
  if (const auto* derived = dyn_cast<CXXRecordDecl>(&record)) {
    for (const CXXBaseSpecifier& base : derived->bases()) {
      if (parts.empty()) break;
      state.copy(at.moved(offset_of(base, *derived)), address_of(parts.front(), state),
                 data_width(base.getType(), context_), State::Copy::set_bits, parts.front());
      parts = parts.drop_front();
    }
  }
  for (const FieldDecl* field : record.fields()) {
    if (field->isUnnamedBitField() || parts.empty()) continue;
    if (parts.front() != nullptr) initialise_field(at, *field, *parts.front(), state);
    parts = parts.drop_front();
  }
  return Value::to(at);
}

/// Every library's `initializer_list` is a pointer, then a count or another pointer.
Value Interpreter::view_of(const CXXStdInitializerListExpr& list, State& state) {
  const Pointer at = temporary(list, state, Fill::unknown);
  const Pointer first = address_of(list.getSubExpr(), state);
  const ConstantArrayType* array = context_.getAsConstantArrayType(list.getSubExpr()->getType());
  for (const FieldDecl* field : list.getType()->getAsRecordDecl()->fields()) {
    const Value value = field->getType()->isPointerType()
                            ? Value::to(field->getFieldIndex() == 0 ? first : first.moved(first.bounds.size()))
                            : Value::constant(array->getSExtSize());
    store(at.moved(offset_of(*field)), width_of(*field), value, list, state);
  }
  return Value::to(at);
}

Value Interpreter::closure(const LambdaExpr& lambda, State& state) {
  const Pointer at = temporary(lambda, state, Fill::data);
  for (const auto& [field, capture] : llvm::zip(lambda.getLambdaClass()->fields(), lambda.capture_inits())) {
    if (capture == nullptr) continue;
    state.fill(at.moved(offset_of(*field)), width_of(*field), {Fill::unset, at.object});
    initialise_field(at, *field, *capture, state);
  }
  return Value::to(at);
}

Value Interpreter::create(const CXXNewExpr& creation, State& state) {
  const QualType type = creation.getAllocatedType();
  const Value count = creation.getArraySize() ? value_of(*creation.getArraySize(), state) : Value::constant(1);
  const std::int64_t bits = count.is_constant() ? scaled(count.number, width(type)) : unbounded;
  const FunctionDecl* allocator = creation.getOperatorNew();
  const bool is_own = allocator != nullptr && !allocator->isReplaceableGlobalAllocationFunction();
  const Pointer at = is_own && allocator->isReservedGlobalPlacementOperator()
                         ? address_of(creation.getPlacementArg(0), state)
                         : allocate(creation, count.is_constant() ? Value::constant(bits / 8) : count,
                                    is_own ? Fill::unknown : Fill::unset, state);
  add_view(at, type);
  const Expr* initialiser = creation.getInitializer();
  if (initialiser == nullptr) return Value::to(at);
  const std::int64_t given = std::min(bits, width(initialiser->getType()));
  if (isa<ImplicitValueInitExpr>(initialiser)) {
    state.fill(at, bits, {Fill::zero});
  } else if (!creation.isArray()) {
    initialise(at, type, *initialiser, state);
  } else {
    state.copy(at, address_of(initialiser, state), given, State::Copy::set_bits, initialiser);
    if (given < bits) state.fill(at.moved(given), bits - given, {Fill::unknown});
  }
  return Value::to(at);
}

void Interpreter::construct(const CXXConstructExpr& construction, State state, States& results) {
  Call call{construction, construction.getConstructor(), ArrayRef(construction.getArgs(), construction.getNumArgs())};
  for (const Expr* argument : call.arguments) call.values.push_back(value_of(argument, state));
  construct(std::move(call), construction.requiresZeroInitialization(), std::move(state), results);
}

/// An inherited constructor hands its own arguments to the base's.
void Interpreter::inherit(const CXXInheritedCtorInitExpr& construction, State state, States& results) {
  const Call* outer = frames_.back().call;
  Call call{construction, construction.getConstructor(), {}};
  if (outer != nullptr) std::tie(call.arguments, call.values) = std::tie(outer->arguments, outer->values);
  construct(std::move(call), false, std::move(state), results);
}

void Interpreter::construct(Call call, bool is_zeroed, State state, States& results) {
  const Expr& construction = call.expression;
  const auto& constructor = cast<CXXConstructorDecl>(*call.callee);
  const QualType type = context_.getBaseElementType(construction.getType());
  const Pointer at = temporary(construction, state, is_zeroed ? Fill::zero : Fill::unset);
  call.self = at.member(0, width(type));
  const std::size_t first = results.size();
  if (constructor.isTrivial()) {
    if (!call.values.empty())
      state.copy(at, as_pointer(call.values[0], construction), width(type), State::Copy::all_bits, &construction);
    results.push_back(std::move(state));
  } else {
    if (constructor.getParent()->isDynamicClass()) {
      each_leaf(type, 0, every_bit, context_, [&](const Leaf& leaf) {
        if (leaf.kind == Leaf::Kind::vtable) state.fill(at.moved(leaf.bits.begin), leaf.bits.size(), {Fill::address});
      });
    }
    invoke(call, definition_of(&constructor), std::move(state), results);
  }
  for (State& result : llvm::drop_begin(results, first)) {
    repeat(at, width(type), width(construction.getType()), result);
    finish(construction, Value::to(at), result);
  }
}

/// A struct that is passed or returned may travel in registers, and cleared padding need not survive that.
void Interpreter::pass_by_value(const Pointer& to, const Pointer& from, QualType type, const Expr& cause,
                                State& state) {
  state.copy(to, from, width(type), State::Copy::set_bits, &cause);
  Ranges padding = to.range(width(type));
  each_leaf(type, to.offset, every_bit, context_, [&](const Leaf& leaf) { padding = padding - leaf.bits; });
  for (const Range hole : padding) {
    state.mark(to.object, hole,
               [&](Mark old) { return old.fill == Fill::unset ? old : Mark{.fill = Fill::unknown, .cause = &cause}; });
  }
}

}  // namespace ebb::lint
