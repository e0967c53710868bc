#include "lint/flow/interpreter.hpp"

#include <clang/AST/Attr.h>

namespace ebb::lint {

using namespace clang;

namespace {

/// A step is one subexpression on one path.
constexpr std::size_t steps_max = 2'000'000;
/// A call that takes longer is not repeated for paths that differ only in their flags and conditions.
constexpr std::size_t steps_of_costly_call = 1000;

}  // namespace

Analysis analyse_sender(const FunctionDecl& function, Functions& functions) {
  return Interpreter(function, functions).analyse(nullptr);
}

Analysis analyse_receiver(const FunctionDecl& function, const ParmVarDecl& message, Functions& functions) {
  return Interpreter(function, functions).analyse(&message);
}

Interpreter::Interpreter(const FunctionDecl& function, Functions& functions)
    : function_(function), functions_(functions), context_(function.getASTContext()) {}

Analysis Interpreter::analyse(const ParmVarDecl* message) && {
  State state;
  for (const ParmVarDecl* parameter : function_.parameters()) {
    const QualType type = parameter->getType();
    const Pointer variable = named(*parameter);
    Object& object = analysis_.objects[variable.object.index];
    object.is_argument = object.is_from_caller = true;
    if (!type->isPointerType() && !type->isReferenceType()) {
      if (!is_aggregate(type))
        state.remember(variable, value_width(type, context_), parameters_.emplace_back(any_number(type)));
      continue;
    }
    const Pointer target = add_object(parameter == message ? Storage::heap : Storage::foreign,
                                      {.declaration = parameter, .is_argument = true, .is_from_caller = true});
    add_view(target, type->getPointeeType());
    state.remember(variable, width(type), Value::to(target));
    if (parameter != message) continue;
    is_receiving_ = true;
    analysis_.message = target.object;
    state.create(target.object, {Fill::unset, target.object});
  }
  const Pointer self = add_object(Storage::foreign, {.is_argument = true, .is_from_caller = true});
  state.hold(function_.getBody(), Value::to(self));
  const Graph* graph = functions_.graph(function_);
  analysis_.is_complete = graph != nullptr && run({&function_, graph, nullptr, self}, std::move(state), steps_max);
  return std::move(analysis_);
}

void Interpreter::step(const CFGElement& element, States& states) {
  steps_ += states.size();
  unknown_in_step_.clear();
  version_in_step_ = {};
  if (const auto end = element.getAs<CFGLifetimeEnds>()) {
    const auto found = objects_.find(end->getVarDecl()->getCanonicalDecl());
    if (found == objects_.end()) return;
    const VarDecl& variable = *end->getVarDecl();
    const bool runs_code = variable.needsDestruction(context_) != QualType::DK_none || variable.hasAttr<CleanupAttr>();
    for (State& state : states) {
      if (runs_code) state.escape_contents({found->second}, unbounded, nullptr);
      state.destroy(found->second);
    }
    return;
  }
  if (const auto initialiser = element.getAs<CFGInitializer>()) {
    for (State& state : states) initialise(*initialiser->getInitializer(), state);
    return;
  }
  const Stmt* statement = element.getAs<CFGStmt>() ? element.castAs<CFGStmt>().getStmt() : nullptr;
  if (statement == nullptr) return;
  if (isa<CXXThrowExpr>(statement)) return states.clear();
  if (!isa<CallExpr, CXXConstructExpr, CXXInheritedCtorInitExpr>(statement)) {
    for (State& state : states) step(*statement, state);
    return;
  }
  States results;
  const std::size_t count = states.size();
  std::ranges::reverse(states);
  while (!states.empty()) {
    State state = std::move(states.back());
    states.pop_back();
    const std::size_t before = steps_;
    if (const auto* construction = dyn_cast<CXXConstructExpr>(statement)) {
      construct(*construction, std::move(state), results);
    } else if (const auto* inherited = dyn_cast<CXXInheritedCtorInitExpr>(statement)) {
      inherit(*inherited, std::move(state), results);
    } else {
      call(*cast<CallExpr>(statement), std::move(state), results);
    }
    if (steps_ - before > steps_of_costly_call) merge_variants(states);
  }
  if (results.size() > count) coalesce(results);
  states = std::move(results);
}

void Interpreter::step(const Stmt& statement, State& state) {
  if (const auto* expression = dyn_cast<Expr>(&statement)) {
    if (unwrapped(expression) == expression) finish(*expression, evaluate(*expression, state), state);
    return;
  }
  if (const auto* declarations = dyn_cast<DeclStmt>(&statement)) {
    for (const Decl* declaration : declarations->decls()) {
      if (const auto* variable = dyn_cast<VarDecl>(declaration)) declare(*variable, state);
    }
  } else if (const auto* exit = dyn_cast<ReturnStmt>(&statement)) {
    leave(*exit, state);
  }
  for (const Stmt* child : statement.children()) {
    const auto* operand = dyn_cast_or_null<Expr>(child);
    if (operand == nullptr) continue;
    if (isa<AsmStmt>(statement)) state.escape(value_of(operand, state), &statement);
    state.release(unwrapped(operand));
  }
}

void Interpreter::finish(const Expr& expression, const Value& value, State& state) {
  for (const Stmt* child : expression.children()) {
    if (isa_and_nonnull<Expr>(child)) state.release(unwrapped(cast<Expr>(child)));
  }
  frames_.back().graph->discarded.contains(&expression) ? state.release(&expression) : state.hold(&expression, value);
}

void Interpreter::leave(const ReturnStmt& statement, State& state) {
  const Expr* result = statement.getRetValue();
  if (frames_.back().call == nullptr || result == nullptr) return;
  const Expr* call = &frames_.back().call->expression;
  if (!result->isPRValue() || !is_aggregate(result->getType())) return state.hold(call, value_of(result, state));
  const Pointer copy = temporary(*call, state);
  pass_by_value(copy, address_of(result, state), result->getType(), *call, state);
  state.hold(call, Value::to(copy));
}

}  // namespace ebb::lint
