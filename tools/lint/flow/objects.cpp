// Objects, and the scalars in them.
#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

constexpr std::size_t views_max = 32;

Pointer whole(ObjectId object, std::int64_t width) { return {.object = object, .bounds = {0, width}}; }

bool is_raw(QualType type, std::int64_t offset, const ASTContext& context) {
  bool found = type.isNull();
  if (!found) {
    each_leaf(type, 0, {offset, offset + 1}, context,
              [&](const Leaf& leaf) { found = leaf.kind == Leaf::Kind::buffer; });
  }
  return found;
}

}  // namespace

Pointer Interpreter::add_object(Storage storage, Object object) {
  const ObjectId id{static_cast<std::uint32_t>(analysis_.objects.size()), storage};
  return whole(id, analysis_.objects.emplace_back(std::move(object)).width);
}

Pointer Interpreter::named(const ValueDecl& declaration) {
  const auto [entry, is_new] = objects_.try_emplace(declaration.getCanonicalDecl());
  if (!is_new) return whole(entry->second, analysis_[entry->second].width);
  const auto* variable = dyn_cast<VarDecl>(&declaration);
  const Storage storage = variable == nullptr           ? Storage::literal
                          : variable->hasLocalStorage() ? Storage::local
                                                        : Storage::global;
  const QualType type = declaration.getType();
  const RecordDecl* record = type->getAsRecordDecl();
  const bool is_open = storage == Storage::global && record != nullptr && record->hasFlexibleArrayMember();
  const Pointer pointer =
      add_object(storage, {.declaration = &declaration, .type = type, .width = is_open ? unbounded : width(type)});
  entry->second = pointer.object;
  return pointer;
}

Pointer Interpreter::temporary(const Expr& expression, State& state, Fill fill) {
  const auto [entry, is_new] = objects_.try_emplace(&expression);
  const Object object{.expression = &expression, .type = expression.getType(), .width = width(expression.getType())};
  const bool is_literal = isa<StringLiteral>(expression);
  if (is_new) entry->second = add_object(is_literal ? Storage::literal : Storage::temporary, object).object;
  if (!is_literal) state.create(entry->second, {fill, entry->second, fill == Fill::unknown ? &expression : nullptr});
  return whole(entry->second, object.width);
}

Pointer Interpreter::allocate(const Expr& expression, const Value& bytes, Fill fill, State& state) {
  const auto [entry, is_new] = allocations_.try_emplace(calls_to(expression));
  const std::int64_t bits = bytes.is_constant() && bytes.number >= 0 ? scaled(bytes.number, 8) : unbounded;
  if (is_new) entry->second = add_object(Storage::heap, {.expression = &expression, .width = bits}).object;
  Object& object = analysis_.objects[entry->second.index];
  if (object.width != bits) object.width = unbounded;
  state.forget_pointers_to(entry->second);
  state.create(entry->second, {fill, entry->second});
  return whole(entry->second, bits);
}

Pointer Interpreter::foreign(const Expr* expression) {
  return add_object(Storage::foreign, {.expression = expression});
}

Pointer Interpreter::as_pointer(const Value& value, const Expr& expression) {
  return value.is_pointer() ? value.pointer : foreign(&expression);
}

void Interpreter::add_view(const Pointer& at, QualType type) {
  if (type.isNull() || at.adrift || type->isFunctionType() || type->isIncompleteType()) return;
  const QualType element = context_.getBaseElementType(type);
  if (width(type) == unbounded || width(type) == 0 || (width(element) == 8 && !element->isRecordType())) return;
  Object& object = analysis_.objects[at.object.index];
  const View view{at.offset, type.getCanonicalType().getUnqualifiedType()};
  if (!object.views.empty() && object.views.back() == view) return;
  if (!is_raw(object.type, at.offset, context_)) return;
  llvm::erase(object.views, view);
  if (object.views.size() < views_max) object.views.push_back(view);
}

/// An enum is taken to hold one of its enumerators, unless they have gaps, as flags do.
Value Interpreter::any_number(QualType type) {
  const Value value = terms_.fresh();
  if (type->isBooleanType()) terms_.confine(value, Range{0, 2});
  if (const auto* enumeration = type->getAs<EnumType>()) {
    Ranges values;
    for (const EnumConstantDecl* one : enumeration->getDecl()->enumerators())
      values = values | Ranges::only(one->getInitVal().extOrTrunc(64).getSExtValue());
    if (values.end() - values.begin() == 1 && values.count() > 1) terms_.confine(value, values);
  }
  return value;
}

Value Interpreter::contents_of(const Pointer& at, State& state) {
  if (!version_in_step_.is_symbol()) version_in_step_ = terms_.fresh();
  const Value place = terms_.apply(BO_Comma, state.version(at.object, version_in_step_), Value::constant(at.offset));
  const Value object = terms_.apply(BO_Comma, place, Value::constant(at.object.index));
  if (at.is_exact()) return object;
  return at.index && !at.adrift ? terms_.apply(BO_Comma, object, Value::symbol(*at.index)) : terms_.fresh();
}

Value Interpreter::unknown_scalar(const Expr& expression, bool is_address) {
  const auto [entry, is_new] = unknown_in_step_.try_emplace(&expression);
  if (is_new) entry->second = is_address ? Value::to(foreign(&expression)) : any_number(expression.getType());
  return entry->second;
}

Value Interpreter::any_value(const Expr& expression, State& state) {
  const QualType type = expression.getType();
  if (expression.isPRValue() && is_aggregate(type)) return Value::to(temporary(expression, state, Fill::unknown));
  return unknown_scalar(expression, expression.isGLValue() || type->isPointerType());
}

std::int64_t Interpreter::access_width(const Expr& place) const {
  const FieldDecl* field = place.refersToBitField() ? place.getSourceBitField() : nullptr;
  return field != nullptr ? width_of(*field) : value_width(place.getType(), context_);
}

Value Interpreter::load(const Expr& place, State& state) {
  return load(address_of(&place, state), place, place.getType(), access_width(place), state);
}

Value Interpreter::load(const Pointer& at, const Expr& expression, QualType type, std::int64_t width, State& state) {
  if (const Value* known = state.cell(at, width); known != nullptr && !type.isVolatileQualified()) return *known;
  const bool is_address = type->isPointerType() || type->isReferenceType();
  const Bits& bits = state.bits(at.object);
  const Range range =
      at.is_exact() ? at.range(width) : Range{at.bounds.begin, at.offset + scaled(at.repeats, at.stride)};
  const Ranges unset = bits.where(Fill::unset, range);
  if (!unset.empty()) {
    if (unset != range) return {};
    const Mark mark = bits.at(range.begin);
    if (!is_receiving_ || mark.origin != analysis_.message)
      return {.kind = Value::Kind::unset, .pointer = {mark.origin}};
    const Value received = receive(range + -mark.shift, expression, state);
    return is_address ? Value::to(foreign(&expression)) : received;
  }
  if (at.is_exact() && !type->isFloatingType() && bits.where(Fill::zero, range) == range) return Value::constant(0);
  state.escape_contents(at, width, &expression);
  if (!at.is_exact() && !is_address && !type.isVolatileQualified()) return contents_of(at, state);
  const Value value = unknown_scalar(expression, is_address);
  if (value.is_pointer() && analysis_[at.object].is_from_caller)
    analysis_.objects[value.pointer.object.index].is_from_caller = true;
  state.remember(at, width, value);
  return value;
}

void Interpreter::store(const Pointer& at, std::int64_t width, const Value& value, const Expr& cause, State& state) {
  Mark mark{.fill = Fill::data, .cause = &cause};
  if (value.is_unset()) mark = {Fill::unset, value.pointer.object, &cause};
  if (value.kind == Value::Kind::unknown) mark.fill = Fill::unknown;
  if (value.is_pointer()) mark.fill = Fill::address;
  if (value.is_zero()) mark.fill = Fill::zero;
  state.store(at, width, value, mark);
}

}  // namespace ebb::lint
