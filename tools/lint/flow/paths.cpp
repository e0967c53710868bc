// Moves states through a function's graph.
//
// A loop with a known count is followed pass by pass for as long as its passes differ in what is set. In any other
// loop the counters are forgotten, so what it fills is a guess, and that gives no warning.
#include <clang/AST/StmtCXX.h>

#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

/// For this many steps a counted loop is followed even while it sets nothing, since a later pass may.
constexpr std::size_t idle_steps_max = 2000;
constexpr std::size_t counted_passes_max = 1024;
constexpr std::size_t open_passes_max = 6;
constexpr std::size_t remembered_max = 32;

const BinaryOperator* as_logical(const Stmt* statement) {
  const auto* operation = dyn_cast_or_null<BinaryOperator>(statement);
  return operation != nullptr && operation->isLogicalOp() ? operation : nullptr;
}

/// Clang branches on each operand of `&&` and `||` in turn.
const Expr* last_operand(const Expr* condition) {
  condition = unwrapped(condition);
  while (const BinaryOperator* logical = as_logical(condition)) condition = unwrapped(logical->getRHS());
  return condition;
}

/// The `?:`, `&&` or `||` whose branches meet at this block.
const Expr* confluence(const CFGBlock& block) {
  const auto first = block.empty() ? std::nullopt : block.front().getAs<CFGStmt>();
  const Stmt* statement = first ? first->getStmt() : nullptr;
  return as_logical(statement) != nullptr || isa_and_nonnull<AbstractConditionalOperator>(statement)
             ? cast<Expr>(statement)
             : nullptr;
}

Ranges values_of_case(const CaseStmt& label, const ASTContext& context) {
  const auto number = [&](const Expr* end) {
    return end->EvaluateKnownConstInt(context).extOrTrunc(64).getSExtValue();
  };
  return Ranges::from_to(number(label.getLHS()), number(label.getRHS() != nullptr ? label.getRHS() : label.getLHS()));
}

}  // namespace

class Interpreter::Paths {
 public:
  Paths(Interpreter& interpreter, const Graph& graph) : interpreter_(interpreter), graph_(graph) {}

  void arrive(const CFGBlock& block, State state) {
    auto& [target, states] = waiting_[graph_[block].rank];
    target = &block;
    states.push_back(std::move(state));
  }

  std::optional<States> run(std::size_t steps_limit) {
    States exits;
    while (!waiting_.empty()) {
      if (++interpreter_.steps_ > steps_limit) return {};
      auto [block, states] = std::move(waiting_.extract(waiting_.begin()).mapped());
      coalesce(states);
      if (graph_[*block].is_loop_head) begin_pass(*block, states);
      for (const CFGElement& element : llvm::drop_begin(*block, confluence(*block) != nullptr ? 1 : 0))
        interpreter_.step(element, states);
      if (block->hasNoReturnElement()) continue;
      for (State& state : states)
        block == &graph_.cfg->getExit() ? exits.push_back(std::move(state)) : branch(*block, std::move(state));
    }
    return exits;
  }

 private:
  struct Loop {
    std::size_t passes = 0;
    std::size_t first_step = 0;
    States seen;
    /// Once there have been too many passes, this stands for all of them.
    std::optional<State> summary;
  };
  struct Count {
    bool was_known = false;
    bool is_known = false;
  };

  /// Leaves only the states that no earlier pass has covered.
  void begin_pass(const CFGBlock& head, States& states) {
    Loop& loop = loops_[&head];
    const bool is_counted = counts_[graph_[head].loop].is_known;
    if (loop.passes == 0) loop.first_step = interpreter_.steps_;
    const bool is_cheap = interpreter_.steps_ - loop.first_step < idle_steps_max;
    const bool is_too_long = ++loop.passes > (is_counted ? counted_passes_max : open_passes_max);
    States fresh;
    for (State& state : states) {
      state.collect_garbage();
      if (!loop.seen.empty() && (!is_counted || is_too_long)) state.widen(loop.seen.front());
      if (is_too_long || loop.summary) {
        const bool is_first = !loop.summary;
        if (is_first) loop.summary = state;
        if (loop.summary->merge(state) || is_first) fresh = {*loop.summary};
        continue;
      }
      const auto alike =
          llvm::find_if(llvm::reverse(loop.seen), [&](const State& seen) { return seen.has_shape_of(state); });
      if (alike != loop.seen.rend() && loop.passes > 1 && !(is_counted && is_cheap)) {
        if (alike->merge(state)) fresh.push_back(*alike);
        continue;
      }
      if (loop.seen.size() >= (is_counted ? states.size() + 1 : remembered_max)) loop.seen.erase(loop.seen.begin() + 1);
      loop.seen.push_back(state);
      fresh.push_back(std::move(state));
    }
    states = std::move(fresh);
  }

  void branch(const CFGBlock& block, State state) {
    const Stmt* terminator = block.getTerminatorStmt();
    const auto* condition = dyn_cast_or_null<Expr>(block.getTerminatorCondition());
    const auto* choice = dyn_cast_or_null<SwitchStmt>(terminator);
    if (condition == nullptr || (choice == nullptr && block.succ_size() != 2) || isa<IndirectGotoStmt>(terminator)) {
      if (block.succ_size() == 1) return cross(block, *block.succ_begin(), std::move(state), false);
      for (const CFGBlock* successor : block.succs()) cross(block, successor, state, false);
      return;
    }
    condition = state.held(unwrapped(condition)) != nullptr ? unwrapped(condition) : last_operand(condition);
    const Value value = interpreter_.value_of(condition, state);
    state.release(condition);
    choice != nullptr ? choose_case(block, *choice, value, state)
                      : choose_side(block, *condition, interpreter_.terms_.truth(value), std::move(state));
  }

  void choose_side(const CFGBlock& block, const Expr& condition, const Value& truth, State state) {
    const std::array<const CFGBlock*, 2> sides{block.succ_begin()[0], block.succ_begin()[1]};
    bool is_hazy = false;
    if (isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(block.getTerminatorStmt()) && sides[1] != nullptr) {
      Count& count = counts_[block.getTerminatorStmt()];
      count.is_known = truth.is_constant();
      count.was_known = count.was_known || count.is_known;
      is_hazy = count.was_known && !count.is_known;
    }
    if (truth.is_constant()) return cross(block, sides[truth.is_zero() ? 1 : 0], std::move(state), !truth.is_zero());
    State otherwise = state;
    const bool can_hold = sides[0] != nullptr && interpreter_.terms_.assume(state, truth, Ranges::only(1));
    const bool can_fail = sides[1] != nullptr && interpreter_.terms_.assume(otherwise, truth, Ranges::only(0));
    if (can_hold && can_fail) {
      const Stmt* label = dyn_cast<CXXForRangeStmt>(block.getTerminatorStmt());
      decide(state, condition, label, true);
      decide(otherwise, condition, label, false);
    }
    if (const auto* loop = dyn_cast<ForStmt>(block.getTerminatorStmt()); loop != nullptr && can_fail)
      end_count(*loop, otherwise);
    otherwise.hazy = is_hazy;
    if (can_hold) cross(block, sides[0], std::move(state), true);
    if (can_fail) cross(block, sides[1], std::move(otherwise), false);
  }

  /// After `for (...; i < n; ++i)` has run out, `i == n`, which is how a search tells that it failed.
  void end_count(const ForStmt& loop, State& state) {
    const auto* test = dyn_cast_or_null<BinaryOperator>(loop.getCond());
    const auto* advance = dyn_cast_or_null<UnaryOperator>(loop.getInc());
    if (test == nullptr || test->getOpcode() != BO_LT || advance == nullptr || !advance->isIncrementOp()) return;
    const auto* counter = dyn_cast<DeclRefExpr>(advance->getSubExpr());
    const auto* tested = dyn_cast<DeclRefExpr>(test->getLHS()->IgnoreImpCasts());
    if (counter == nullptr || tested == nullptr || counter->getDecl() != tested->getDecl() ||
        !counter->getType()->isIntegerType())
      return;
    const auto* name = dyn_cast<DeclRefExpr>(test->getRHS()->IgnoreParenImpCasts());
    const Value* bound = name != nullptr
                             ? state.cell(interpreter_.named(*name->getDecl()), interpreter_.width(name->getType()))
                             : nullptr;
    const std::optional<Value> last = bound != nullptr ? *bound : interpreter_.constant(*test->getRHS());
    if (last) state.remember(interpreter_.named(*counter->getDecl()), interpreter_.width(counter->getType()), *last);
  }

  /// The last successor is for the values that have no case.
  void choose_case(const CFGBlock& block, const SwitchStmt& choice, const Value& value, const State& state) {
    Ranges others = Ranges::all();
    for (const auto& edge : block.succs()) {
      const CFGBlock* target = edge.isReachable() ? edge.getReachableBlock() : edge.getPossiblyUnreachableBlock();
      const bool is_default = &edge == block.succ_end() - 1;
      const auto* label = is_default || target == nullptr ? nullptr : dyn_cast_or_null<CaseStmt>(target->getLabel());
      const Ranges values = label != nullptr ? values_of_case(*label, interpreter_.context_) : others;
      if (label != nullptr) others = others - values;
      if (!edge.isReachable()) continue;
      State chosen = state;
      // Whoever wrote a `default` thought that the value could be out of range.
      if (!interpreter_.terms_.assume(chosen, value, values, !isa_and_nonnull<DefaultStmt>(target->getLabel())))
        continue;
      if (!value.is_constant()) decide(chosen, *choice.getCond(), label != nullptr ? cast<Stmt>(label) : &choice, true);
      cross(block, target, std::move(chosen), true);
    }
  }

  void decide(State& state, const Expr& condition, const Stmt* label, bool taken) {
    const std::size_t depth = state.path != nullptr ? state.path->depth + 1 : 0;
    state.path = &interpreter_.analysis_.decisions.emplace_back(Decision{state.path, depth, &condition, label, taken});
    interpreter_.note_tag(state);
  }

  void cross(const CFGBlock& from, const CFGBlock* to, State state, bool taken) {
    if (to == nullptr) return;
    if (graph_[*to].is_loop_head && graph_[*to].rank > graph_[from].rank) {
      loops_.erase(to);
      counts_.erase(graph_[*to].loop);
    }
    // Before states merge, while it is still plain which operand this one evaluated.
    if (const Expr* joined = confluence(*to))
      interpreter_.finish(*joined, value_at_confluence(*joined, state, taken), state);
    arrive(*to, std::move(state));
  }

  Value value_at_confluence(const Expr& joined, State& state, bool taken) {
    if (const auto* choice = dyn_cast<AbstractConditionalOperator>(&joined)) {
      for (const Expr* side : {choice->getTrueExpr(), choice->getFalseExpr()}) {
        if (state.held(unwrapped(side)) != nullptr) return interpreter_.value_of(side, state);
      }
      return interpreter_.any_value(joined, state);
    }
    const Expr* last = last_operand(&joined);
    const Value* held = state.held(last);
    const Value value = held != nullptr ? interpreter_.terms_.truth(*held) : Value::constant(taken ? 1 : 0);
    state.release(last);
    return value;
  }

  Interpreter& interpreter_;
  const Graph& graph_;
  std::map<unsigned, std::pair<const CFGBlock*, States>> waiting_;
  std::map<const CFGBlock*, Loop> loops_;
  std::map<const Stmt*, Count> counts_;
};

std::optional<States> Interpreter::run(const Frame& frame, State state, std::size_t steps_limit) {
  Paths paths(*this, *frame.graph);
  paths.arrive(frame.graph->cfg->getEntry(), std::move(state));
  // An exception could come from anywhere, so a handler starts with nothing known.
  if (frames_.empty()) {
    for (const CFGBlock* block : *frame.graph->cfg) {
      if (isa_and_nonnull<CXXCatchStmt>(block->getLabel())) paths.arrive(*block, {});
    }
  }
  frames_.push_back(frame);
  std::optional<States> exits = paths.run(steps_limit);
  frames_.pop_back();
  return exits;
}

}  // namespace ebb::lint
