// Paths are kept apart when they differ in what is set, and merged when they do not. So a test that is repeated, or a
// flag that records what was filled, still selects the right paths, without one state for every path.
#include <cstdlib>

#include <llvm/ADT/DenseSet.h>

#include "lint/memory/state.hpp"

namespace ebb::lint {
namespace {

/// How many states may stay apart only because their flags and conditions differ.
constexpr std::size_t variants_max = 4;
constexpr std::size_t states_max = 16;

Mark joined(Mark a, Mark b) {
  if (a.fill == b.fill) return a;
  if (a.fill == Fill::unset || b.fill == Fill::unset) return {Fill::unknown};
  return a.fill > b.fill ? a : b;
}

bool conflict(const Value& mine, const Value* theirs) {
  return theirs != nullptr && (mine.is_constant() || theirs->is_constant()) && mine != *theirs;
}

const Value* counterpart(const Cell& cell, const State& other) {
  return other.cell({cell.object, cell.range.begin}, cell.range.size());
}

void merge_where(std::vector<State>& states, llvm::function_ref<bool(const State&, const State&)> alike) {
  // From the back, since neighbours there come from the innermost branches.
  for (std::size_t later = states.size(); later-- > 1;) {
    for (std::size_t earlier = later; earlier-- > 0;) {
      if (!alike(states[earlier], states[later])) continue;
      states[earlier].merge(states[later]);
      states.erase(states.begin() + static_cast<std::ptrdiff_t>(later));
      later = states.size();
      break;
    }
  }
}

}  // namespace

const Decision* common_part(const Decision* a, const Decision* b) {
  while (a != b && a != nullptr && b != nullptr) {
    const Decision*& deeper = a->depth > b->depth ? a : b;
    deeper = deeper->previous;
  }
  return a == b ? a : nullptr;
}

void State::collect_garbage() {
  const auto is_named = [](ObjectId object) {
    return object.storage == Storage::local || object.storage == Storage::global;
  };
  llvm::SmallDenseSet<std::uint32_t, 32> live;
  llvm::SmallVector<ObjectId> unvisited;
  const auto reach = [&](const Value& value) {
    if (value.is_pointer() && !is_named(value.pointer.object) && live.insert(value.pointer.object.index).second)
      unvisited.push_back(value.pointer.object);
  };
  for (const Held& one : held_) reach(one.value);
  for (const Cell& cell : cells_) {
    if (is_named(cell.object)) reach(cell.value);
  }
  while (!unvisited.empty()) {
    for (const Cell& cell : cells(unvisited.pop_back_val())) reach(cell.value);
  }
  const auto is_dead = [&](const auto& one) { return !is_named(one.object) && !live.contains(one.object.index); };
  std::erase_if(cells_, is_dead);
  std::erase_if(contents_, is_dead);
}

bool State::shape_is_in(const State& other) const {
  const auto agrees = [&](const Value& mine, const Value* theirs) {
    return contents(mine.pointer.object) == nullptr || (theirs != nullptr && mine == *theirs);
  };
  return std::ranges::all_of(contents_,
                             [&](const Contents& one) {
                               const Bits& theirs = other.bits(one.object);
                               return one.bits.get() == &theirs ||
                                      one.bits->where(Fill::unset) == theirs.where(Fill::unset);
                             }) &&
         std::ranges::all_of(cells_,
                             [&](const Cell& cell) {
                               return !cell.value.is_tracked() || agrees(cell.value, counterpart(cell, other));
                             }) &&
         std::ranges::all_of(held_, [&](const Held& one) {
           const Value* theirs = other.held(one.expression);
           return one.value.is_tracked() ? agrees(one.value, theirs) : !conflict(one.value, theirs);
         });
}

bool State::has_shape_of(const State& other) const { return shape_is_in(other) && other.shape_is_in(*this); }

bool State::merges_exactly_with(const State& other) const {
  std::size_t differences = 0;
  bool covers = true;
  bool is_covered = true;
  const auto compare = [&](const Ranges& mine, const Ranges& theirs) {
    if (mine == theirs) return;
    ++differences;
    covers = covers && mine.contains(theirs);
    is_covered = is_covered && theirs.contains(mine);
  };
  for (const Fact& fact : facts_) compare(fact.values, other.possible(fact.symbol));
  for (const Fact& fact : other.facts_) {
    if (possible(fact.symbol) == Ranges::all()) compare(Ranges::all(), fact.values);
  }
  return (differences <= 1 || covers || is_covered) &&

         std::ranges::none_of(cells_, [&](const Cell& cell) { return conflict(cell.value, counterpart(cell, other)); });
}

bool State::merge_bits(const State& other) {
  bool changed = false;
  for (const Contents& one : contents_) {
    const Bits& theirs = other.bits(one.object);
    if (one.bits.get() == &theirs) continue;
    Bits& mine = writable(one.object);
    theirs.each(every_bit, [&](Range range, Mark mark) {
      mine.change(range, [&](Mark old) {
        const Mark both = joined(old, mark);
        changed = changed || both.fill != old.fill;
        return both;
      });
    });
  }
  return changed;
}

bool State::merge(const State& other) {
  bool changed = merge_bits(other);
  llvm::SmallVector<Value> lost;
  const auto differs = [&](const Value& mine, const Value* theirs) {
    if (theirs != nullptr && mine == *theirs) return false;
    if (mine.is_tracked()) lost.push_back(mine);
    changed = true;
    return true;
  };
  for (const Cell& cell : other.cells_) {
    const Value* mine = cell.value.is_tracked() ? counterpart(cell, *this) : &cell.value;
    if (mine == nullptr || *mine != cell.value) lost.push_back(cell.value);
  }
  for (const Held& one : other.held_) {
    const Value* mine = one.value.is_tracked() ? held(one.expression) : &one.value;
    if (mine == nullptr || *mine != one.value) lost.push_back(one.value);
  }
  std::erase_if(cells_, [&](const Cell& cell) { return differs(cell.value, counterpart(cell, other)); });
  std::erase_if(held_, [&](const Held& one) { return differs(one.value, other.held(one.expression)); });
  for (Fact& fact : facts_) {
    Ranges either = fact.values | other.possible(fact.symbol);
    changed = changed || either != fact.values;
    fact.values = std::move(either);
  }
  std::erase_if(facts_, [](const Fact& fact) { return fact.values == Ranges::all(); });
  for (const Value& pointer : lost) escape(Value::to({pointer.pointer.object}), nullptr);
  path = common_part(path, other.path);
  return changed;
}

void State::share_guesses(const State& other) {
  for (const Contents& one : other.contents_) {
    one.bits->each(every_bit, [&](Range range, Mark guess) {
      if (guess.fill == Fill::rewritten) guess.fill = Fill::guessed;
      if (guess.fill == Fill::guessed && bits(one.object).has(Fill::unset, range))
        mark(one.object, range, [&](Mark old) { return old.fill == Fill::unset ? guess : old; });
    });
  }
}

void State::widen(const State& earlier) {
  std::erase_if(cells_, [&](const Cell& cell) {
    const Value* before = cell.value.computed ? counterpart(cell, earlier) : &cell.value;
    return before == nullptr || *before != cell.value;
  });
  for (Cell& cell : cells_) {
    const Value* before = cell.value.is_pointer() ? counterpart(cell, earlier) : nullptr;
    Pointer& now = cell.value.pointer;
    if (before == nullptr || !before->is_pointer() || before->pointer.object != now.object || !now.is_exact()) continue;
    const std::int64_t step = std::abs(now.offset - before->pointer.offset);
    now = (now.bounds == before->pointer.bounds ? now : Pointer{now.object, now.offset}).indexed(step);
  }
}

void merge_variants(std::vector<State>& states) {
  merge_where(states, [](const State& a, const State& b) { return a.has_shape_of(b); });
}

void coalesce(std::vector<State>& states) {
  if (states.size() > 1) {
    for (State& state : states) state.collect_garbage();
    merge_where(states, [](const State& a, const State& b) { return a.hazy && b.hazy; });
    // Through the first, in two passes, each learns of every other.
    for (std::size_t i = 1; i < states.size(); ++i) states.front().share_guesses(states[i]);
    for (std::size_t i = 1; i < states.size(); ++i) states[i].share_guesses(states.front());
    if (states.size() <= states_max)
      merge_where(states, [](const State& a, const State& b) { return a.has_shape_of(b) && a.merges_exactly_with(b); });
  }
  if (states.size() > variants_max) merge_variants(states);
  for (; states.size() > states_max; states.pop_back()) states[states_max - 1].merge(states.back());
  for (State& state : states) state.hazy = false;
}

}  // namespace ebb::lint
