// A call is followed into its body, with the caller's own state, if that could change what is known of a payload.
// Any other call may write whatever it is given.
#include <clang/AST/Attr.h>
#include <llvm/Support/xxhash.h>

#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

constexpr std::size_t call_depth_max = 16;
/// What one call may cost, if it could complete or send a payload, and if it can do no more than yield a scalar.
constexpr std::size_t steps_for_payload = 200'000;
constexpr std::size_t steps_for_scalar = 1000;
/// After this many steps, no more calls are followed.
constexpr std::size_t steps_with_calls_max = 1'000'000;

bool is_abort(const NamedDecl* callee) {
  const auto* function = dyn_cast_or_null<FunctionDecl>(callee);
  const StringRef name = library_name(callee);
  return name == "tw_error" || name == "MPI_Abort" || (function != nullptr && function->isNoReturn());
}

/// For the usual `die` or `fatal`, which is seldom declared as such.
bool never_returns(const FunctionDecl& definition) {
  const auto* body = dyn_cast<CompoundStmt>(definition.getBody());
  const auto* last = body != nullptr ? dyn_cast_or_null<CallExpr>(body->body_back()) : nullptr;
  if (last == nullptr || !is_abort(callee_of(*last))) return false;
  bool returns = false;
  each_node(body, [&](const Stmt& node) { returns = returns || isa<ReturnStmt>(node); });
  return !returns;
}

bool is_one_expression(const FunctionDecl& definition) {
  const auto* body = dyn_cast<CompoundStmt>(definition.getBody());
  return body != nullptr && body->size() == 1 && isa<ReturnStmt>(body->body_front());
}

/// The insides of a container or a string are too long to follow, and a payload is not built there.
bool is_library_machinery(const FunctionDecl& function) {
  const auto owns = [](const CXXRecordDecl* record) {
    return record != nullptr && record->hasDefinition() && !record->hasTrivialDestructor() && !record->isAggregate() &&
           plain_name(record) != "unique_ptr";
  };
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  return owns(function.getReturnType()->getAsCXXRecordDecl()) || (method != nullptr && owns(method->getParent()));
}

bool holds_part_of(ObjectId origin, const Bits& bits) {
  bool found = false;
  bits.each(every_bit,
            [&](Range /*part*/, Mark mark) { found = found || (mark.fill == Fill::unset && mark.origin == origin); });
  return found;
}

bool is_read_only(QualType type) {
  return !type->getPointeeType().isNull() && type->getPointeeType().isConstQualified();
}

}  // namespace

void Interpreter::call(const CallExpr& expression, State state, States& results) {
  Call call{expression, callee_of(expression), explicit_arguments(expression)};
  for (const Expr* argument : call.arguments) call.values.push_back(value_of(argument, state));
  const Expr* object = implicit_argument(expression);
  if (object != nullptr)
    call.self = address_of(isa<CXXMemberCallExpr>(expression) ? expression.getCallee() : object, state);
  if (!isa_and_nonnull<FunctionDecl>(call.callee) && functions_.sink(call.callee) == nullptr) {
    const Value target = value_of(expression.getCallee(), state);
    if (target.is_pointer() && target.pointer.object.storage == Storage::literal)
      call.callee = analysis_[target.pointer.object].declaration;
  }
  if (is_abort(call.callee)) return;

  std::optional<Value> result = engine_call(call, state);
  if (!result) result = library_call(call, state);
  if (result) {
    finish(expression, *result, state);
    return results.push_back(std::move(state));
  }
  const Decl* callee = call.callee;
  if (const auto* method = dyn_cast_or_null<CXXMethodDecl>(callee); method != nullptr && method->isVirtual()) {
    const auto* member = dyn_cast<MemberExpr>(expression.getCallee()->IgnoreParens());
    if (member == nullptr || !member->hasQualifier())
      callee = object != nullptr ? method->getDevirtualizedMethod(object, false) : nullptr;
    // An override may have another `this`.
    if (callee != method) callee = nullptr;
  }
  const std::size_t first = results.size();
  invoke(call, definition_of(callee), std::move(state), results);
  for (State& after : llvm::drop_begin(results, first)) {
    const Value* held = after.held(&expression);
    finish(expression, held != nullptr ? Value(*held) : any_value(expression, after), after);
  }
}

std::vector<const Expr*> Interpreter::calls_to(const Expr& last) const {
  std::vector<const Expr*> calls;
  for (const Frame& frame : llvm::drop_begin(frames_)) calls.push_back(&frame.call->expression);
  calls.push_back(&last);
  return calls;
}

void Interpreter::invoke(const Call& call, const FunctionDecl* definition, State state, States& results) {
  state.release(&call.expression);
  const std::size_t steps = definition != nullptr ? steps_for(call, *definition, state) : 0;
  if (steps != 0 && steps > functions_.summary(*definition).steps_too_few) {
    if (std::optional<States> exits = follow(call, *definition, steps, state)) {
      std::ranges::move(*exits, std::back_inserter(results));
      return;
    }
  }
  if (definition != nullptr && never_returns(*definition)) return;
  if (const std::optional<Value> answer = query(call, state)) state.hold(&call.expression, *answer);
  escape_arguments(call, state);
  state.escape_globals(&call.expression);
  results.push_back(std::move(state));
}

std::size_t Interpreter::steps_for(const Call& call, const FunctionDecl& definition, const State& state) {
  const Summary& summary = functions_.summary(definition);
  if (frames_.size() > call_depth_max || steps_ > steps_with_calls_max) return 0;
  if (llvm::is_contained(llvm::map_range(frames_, std::mem_fn(&Frame::function)), &definition)) return 0;
  if (definition.isVariadic() || definition.getNumParams() != call.values.size()) return 0;
  const bool is_system = is_in_system_header(definition);
  if (is_system && is_library_machinery(definition) && !summary.reaches_sink) return 0;

  const auto is_telling = [&](const Value& value) {
    return value.is_constant() || llvm::is_contained(parameters_, value);
  };
  if (summary.reaches_sink && !is_receiving_ &&
      (summary.needs_caller || (summary.needs_numbers && llvm::any_of(call.values, is_telling))))
    return steps_for_payload;
  std::size_t steps = call.self ? steps_for(Value::to(*call.self), state, true) : 0;
  for (const Value& value : call.values) steps = std::max(steps, steps_for(value, state, true));
  if (steps != 0) return steps;

  const QualType result = definition.getReturnType();
  if (is_system) {
    const bool has_pointer = call.self || llvm::any_of(call.values, std::mem_fn(&Value::is_pointer));
    return is_one_expression(definition) && !has_pointer ? steps_for_scalar : 0;
  }
  if (result->isRecordType() && !is_receiving_) return steps_for_payload;
  return is_one_expression(definition) || (result->isPointerType() && !is_receiving_) ? steps_for_scalar : 0;
}

std::size_t Interpreter::steps_for(const Value& argument, const State& state, bool looks_inside) const {
  if (!argument.is_pointer()) return 0;
  const ObjectId object = argument.pointer.object;
  std::size_t steps = 0;
  if (is_receiving_ ? holds_part_of(analysis_.message, state.bits(object))
                    : object.is_tracked() || state.bits(object).has(Fill::unset)) {
    const QualType type = analysis_[object].type;
    const bool is_incomplete =
        (type.isNull() || is_aggregate(type)) && state.bits(object).has(Fill::unset, argument.pointer.bounds);
    steps = is_incomplete || is_receiving_ ? steps_for_payload : steps_for_scalar;
  }
  for (const Cell& cell : looks_inside ? state.cells(object) : ArrayRef<Cell>())
    steps = std::max(steps, steps_for(cell.value, state, false));
  return steps;
}

std::optional<States> Interpreter::follow(const Call& call, const FunctionDecl& definition, std::size_t steps,
                                          State state) {
  const Graph* graph = functions_.graph(definition);
  if (graph == nullptr) return {};
  for (const auto& [parameter, value, argument] : llvm::zip(definition.parameters(), call.values, call.arguments)) {
    const Pointer at = named(*parameter);
    const QualType type = parameter->getType();
    state.create(at.object, {Fill::unset, at.object});
    if (is_aggregate(type)) {
      pass_by_value(at, as_pointer(value, *argument), type, call.expression, state);
    } else {
      store(at, value_width(type, context_), value, *argument, state);
    }
  }
  const Pointer self = call.self ? *call.self : Pointer{};
  if (call.self) state.hold(definition.getBody(), Value::to(self));
  const std::size_t sends_before = analysis_.sends.size();
  const std::size_t limit = steps_ + steps;
  std::optional<States> exits = run({&definition, graph, &call, self}, std::move(state), limit);
  if (!exits) {
    functions_.summary(definition).steps_too_few = steps;
    analysis_.sends.erase(analysis_.sends.begin() + static_cast<std::ptrdiff_t>(sends_before), analysis_.sends.end());
    return {};
  }
  analysis_.entered.insert(&definition);
  for (State& exit : *exits) {
    exit.release(definition.getBody());
    for (const ParmVarDecl* parameter : definition.parameters()) exit.destroy(named(*parameter).object);
  }
  return exits;
}

std::optional<Value> Interpreter::query(const Call& call, State& state) {
  const auto* function = dyn_cast_or_null<FunctionDecl>(call.callee);
  if (function == nullptr || !call.expression.isPRValue() || !call.expression.getType()->isArithmeticType()) return {};
  const auto* method = dyn_cast<CXXMethodDecl>(function);
  const bool only_reads = method != nullptr && method->isConst() && !plain_name(method->getParent()).contains("atomic");
  if (!only_reads && !function->hasAttr<PureAttr>() && !function->hasAttr<ConstAttr>()) return {};
  Value answer = Value::constant(function->getCanonicalDecl()->getID());
  if (call.self) answer = terms_.apply(BO_Comma, answer, contents_of(*call.self, state));
  for (Value argument : call.values) {
    const auto* text = argument.is_pointer()
                           ? dyn_cast_or_null<StringLiteral>(analysis_[argument.pointer.object].expression)
                           : nullptr;
    if (text != nullptr) argument = Value::constant(static_cast<std::int64_t>(llvm::xxh3_64bits(text->getBytes())));
    answer = terms_.apply(BO_Comma, answer, argument.is_pointer() ? contents_of(argument.pointer, state) : argument);
  }
  return answer.is_symbol() ? std::optional(answer) : std::nullopt;
}

void Interpreter::escape_arguments(const Call& call, State& state) {
  const auto pass = [&](const Value& value, bool is_only_read) {
    if (!value.is_pointer()) return;
    const Pointer& at = value.pointer;
    is_only_read ? state.escape_contents(at, at.bounds.end - at.offset, &call.expression)
                 : state.escape(value, &call.expression);
  };
  for (const auto& [value, argument] : llvm::zip(call.values, call.arguments)) {
    const QualType type = argument->getType();
    pass(value, argument->isGLValue() ? type.isConstQualified() : is_read_only(type));
  }
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call.callee);
  if (call.self) pass(Value::to(*call.self), method != nullptr && method->isConst());
}

}  // namespace ebb::lint
