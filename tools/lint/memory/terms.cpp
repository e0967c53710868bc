#include "lint/memory/terms.hpp"

#include <llvm/ADT/DenseSet.h>

namespace ebb::lint {

Value Terms::add(Term term) {
  terms_.push_back(std::move(term));
  return Value::symbol(static_cast<Symbol>(terms_.size()) - 1);
}

Value Terms::add_test(Symbol operand, const Ranges& values) {
  for (const Symbol test : terms_[static_cast<std::size_t>(operand)].tests) {
    if (terms_[static_cast<std::size_t>(test)].values == values) return Value::symbol(test);
  }
  const Value test = add({.operands = {operand}, .values = values});
  terms_[static_cast<std::size_t>(operand)].tests.push_back(test.number);
  return test;
}

Value Terms::fresh() { return add({}); }

Value Terms::as_number(const Value& value) {
  if (!value.is_pointer()) return value;
  if (value.pointer.offset != 0 || !value.pointer.is_exact()) return fresh();
  const auto [entry, is_new] = addresses_.try_emplace(value.pointer.object);
  if (is_new) entry->second = fresh();
  return entry->second;
}

Value Terms::apply(std::int64_t operation, const Value& left, const Value& right, Extent extent) {
  if (left.is_unset() || right.is_unset()) return left.is_unset() ? left : right;
  if (left.kind == Value::Kind::unknown || right.kind == Value::Kind::unknown) return {};
  const Value a = as_number(left);
  const Value b = as_number(right);
  const auto [entry, is_new] = applied_.try_emplace({operation, a.is_symbol(), a.number, b.is_symbol(), b.number});
  if (is_new) {
    Term term{.extent = extent};
    for (const Value& operand : {a, b}) {
      if (operand.is_symbol()) term.operands.push_back(operand.number);
    }
    entry->second = add(std::move(term)).number;
  }
  return Value::symbol(entry->second);
}

Value Terms::test(const Value& value, const Ranges& values) {
  if (value.is_constant()) return Value::constant(values.meets(Ranges::only(value.number)) ? 1 : 0);
  // An allocation is taken to succeed.
  if (value.is_pointer() && value.pointer.object.storage != Storage::foreign) return test(Value::constant(1), values);
  const Value number = as_number(value);
  if (!number.is_symbol()) return number;
  const Term& inner = terms_[static_cast<std::size_t>(number.number)];
  if (!inner.values) return add_test(number.number, values);
  const bool if_true = values.meets(Ranges::only(1));
  if (if_true == values.meets(Ranges::only(0))) return Value::constant(if_true ? 1 : 0);
  return if_true ? number : add_test(inner.operands.front(), ~*inner.values);
}

void Terms::confine(const Value& value, const Ranges& domain) {
  if (value.is_symbol()) terms_[static_cast<std::size_t>(value.number)].domain = domain;
}

bool Terms::assume(State& state, const Value& value, const Ranges& values, bool heeds_domain) const {
  if (value.is_constant()) return values.meets(Ranges::only(value.number));
  if (!value.is_symbol()) return true;
  const Term& term = terms_[static_cast<std::size_t>(value.number)];
  if (!term.values)
    return state.assume(value.number, values) && (!heeds_domain || state.possible(value.number).meets(term.domain));
  const bool if_true = values.meets(Ranges::only(1));
  if (if_true == values.meets(Ranges::only(0))) return if_true;
  return assume(state, Value::symbol(term.operands.front()), if_true ? *term.values : ~*term.values);
}

Extent Terms::extent(const Value& value) const {
  if (value.is_constant()) return {.constant = value.number};
  return value.is_symbol() ? terms_[static_cast<std::size_t>(value.number)].extent : Extent{};
}

std::vector<Symbol> Terms::sources(Symbol symbol) const {
  std::vector<Symbol> found;
  llvm::SmallDenseSet<Symbol> seen;
  for (llvm::SmallVector<Symbol> unvisited{symbol}; !unvisited.empty();) {
    const Symbol next = unvisited.pop_back_val();
    if (!seen.insert(next).second) continue;
    const Term& term = terms_[static_cast<std::size_t>(next)];
    if (term.operands.empty()) found.push_back(next);
    unvisited.append(term.operands);
  }
  return found;
}

}  // namespace ebb::lint
