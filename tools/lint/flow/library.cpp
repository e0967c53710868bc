// The functions of the C and C++ libraries that allocate, fill and copy.
#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

bool is_one_of(StringRef name, std::initializer_list<StringRef> names) { return llvm::is_contained(names, name); }

/// The type that an argument points to, before its conversion to `void *`.
QualType pointee_of(const Expr& argument) { return argument.IgnoreParenCasts()->getType()->getPointeeType(); }

std::int64_t room_after(const Pointer& at) { return at.bounds.end - at.offset; }

}  // namespace

std::optional<Value> Interpreter::library_call(const Call& call, State& state) {
  const auto& values = call.values;
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call.callee);
  if (method != nullptr && call.self && values.size() == 1 && method->getOverloadedOperator() == OO_Equal &&
      (method->isTrivial() || (method->isDefaulted() && method->getParent()->isUnion()))) {
    const QualType type = method->getFunctionObjectParameterType();
    add_view(*call.self, type);
    state.copy(*call.self, as_pointer(values[0], call.expression), data_width(type, context_), State::Copy::all_bits,
               &call.expression);
    return Value::to(*call.self);
  }
  const StringRef name = library_name(call.callee);
  if (name.empty()) return {};
  if (values.empty()) return name == "is_constant_evaluated" ? std::optional(Value::constant(0)) : std::nullopt;
  const bool is_builtin = cast<FunctionDecl>(call.callee)->getBuiltinID() != 0;
  if (is_builtin && is_one_of(name, {"expect", "addressof", "launder", "assume_aligned", "move", "move_if_noexcept",
                                     "forward", "as_const"}))
    return values[0];
  if (is_one_of(name,
                {"printf", "fprintf", "tw_printf", "tw_output", "object_size", "dynamic_object_size", "constant_p"}))
    return constant(call.expression).value_or(terms_.fresh());
  if (const std::optional<Value> result = memory_call(name, call, state)) return result;
  return string_call(name, call, state);
}

std::optional<Value> Interpreter::memory_call(StringRef name, const Call& call, State& state) {
  const auto& values = call.values;
  const auto at = [&](std::size_t index) { return as_pointer(values[index], *call.arguments[index]); };
  const auto product = [&] { return arithmetic(BO_Mul, values.end()[-2], values.back(), context_.getSizeType()); };
  if (is_one_of(name, {"malloc", "rs_malloc", "alloca", "aligned_alloc", "operator_new"}))
    return Value::to(allocate(call.expression, values.back(), Fill::unset, state));
  if (is_one_of(name, {"calloc", "rs_calloc", "tw_calloc"}) && values.size() >= 2)
    return Value::to(allocate(call.expression, product(), Fill::zero, state));
  if (is_one_of(name, {"free", "rs_free"})) {
    if (values[0].is_tracked()) state.destroy(values[0].pointer.object);
    return Value{};
  }
  if (is_one_of(name, {"bzero", "explicit_bzero"}) && values.size() == 2) {
    set_bytes(at(0), values[1], Fill::zero, call, state);
    return Value{};
  }
  if (values.size() < 3) return {};
  if (name == "memset") {
    set_bytes(at(0), values[2], values[1].is_zero() ? Fill::zero : Fill::data, call, state);
  } else if (is_one_of(name, {"memcpy", "memmove", "mempcpy", "bcopy"})) {
    const std::size_t to = name == "bcopy" ? 1 : 0;
    add_view(at(to), pointee_of(*call.arguments[1 - to]));
    copy_bytes(at(to), at(1 - to), values[2], call, state);
    if (name == "mempcpy") return pointer_arithmetic(BO_Add, values[0], values[2], context_.CharTy);
  } else if (name == "strncpy") {
    set_bytes(at(0), values[2], Fill::data, call, state);
  } else {
    return {};
  }
  return values[0];
}

void Interpreter::set_bytes(const Pointer& at, const Value& count, Fill fill, const Call& call, State& state) const {
  if (count.is_constant() && count.number >= 0)
    return state.fill(at, scaled(count.number, 8), {.fill = fill, .cause = &call.expression});
  // The length is taken to keep within an array, but not within a single member that is used as a starting point.
  const bool is_array = context_.getAsArrayType(call.arguments[0]->IgnoreParenCasts()->getType()) != nullptr;
  state.guess(at, is_array && room_after(at) > 8 ? room_after(at) : unbounded, &call.expression);
}

void Interpreter::copy_bytes(const Pointer& to, const Pointer& from, const Value& count, const Call& call,
                             State& state) {
  if (!count.is_constant() || count.number < 0) {
    state.escape_contents(from, unbounded, &call.expression);
    return set_bytes(to, count, Fill::data, call, state);
  }
  const std::int64_t bits = scaled(count.number, 8);
  const Object& source = analysis_[from.object];
  llvm::SmallVector<View, 2> views(source.views.begin(), source.views.end());
  if (!source.type.isNull() && source.type->isRecordType()) views.push_back({0, source.type});
  for (const View& view : views) {
    if (from.range(bits).contains({view.offset, view.offset + width(view.type)}))
      add_view(to.moved(view.offset - from.offset), view.type);
  }
  state.copy(to, from, bits, State::Copy::all_bits, &call.expression);
}

std::optional<std::int64_t> Interpreter::string_length(const Value& text, const State& state) const {
  if (!text.is_pointer() || !text.pointer.is_exact() || text.pointer.offset < 0) return {};
  const Pointer& at = text.pointer;
  const Object& object = analysis_[at.object];
  const Expr* spelling = object.expression;
  const auto* variable = dyn_cast_or_null<VarDecl>(object.declaration);
  if (variable != nullptr && context_.getBaseElementType(variable->getType()).isConstQualified())
    spelling = variable->getAnyInitializer();
  if (const auto* literal = dyn_cast_or_null<StringLiteral>(spelling);
      literal != nullptr && literal->getCharByteWidth() == 1) {
    const StringRef rest = literal->getString().substr(static_cast<std::size_t>(at.offset / 8));
    return static_cast<std::int64_t>(std::min(rest.find('\0'), rest.size()));
  }
  // It may be shorter, if a character that is not known is the end.
  const Ranges ends = state.bits(at.object).where(Fill::zero, {at.offset, at.bounds.end});
  if (ends.empty()) return {};
  return (ends.begin()->begin - at.offset) / 8;
}

std::optional<Value> Interpreter::string_call(StringRef name, const Call& call, State& state) {
  const auto& values = call.values;
  const bool is_copy = is_one_of(name, {"strcpy", "stpcpy"}) && values.size() >= 2;
  if (!is_copy && !is_one_of(name, {"sprintf", "snprintf", "vsprintf", "vsnprintf"})) return {};
  const Pointer to = as_pointer(values[0], *call.arguments[0]);
  if (const auto length = is_copy ? string_length(values[1], state) : std::nullopt) {
    state.fill(to, scaled(*length, 8), {.fill = Fill::data, .cause = &call.expression});
    state.fill(to.moved(scaled(*length, 8)), 8, {.fill = Fill::zero, .cause = &call.expression});
  } else {
    // A string of unknown length is taken not to fill its array to the last byte.
    const bool is_bounded = to.is_exact() && to.bounds.end < unbounded && room_after(to) > 8;
    state.guess(to, is_bounded ? room_after(to) - 8 : unbounded, &call.expression);
    state.fill(to, 8, {.fill = Fill::data, .cause = &call.expression});
  }
  if (to.is_exact()) {
    state.mark(to.object, {to.offset, to.bounds.end}, [&](Mark mark) {
      if (mark.fill == Fill::unset) mark.cause = &call.expression;
      return mark;
    });
  }
  if (name == "stpcpy") return Value::to(to.indexed(8));
  return is_copy ? values[0] : terms_.fresh();
}

}  // namespace ebb::lint
