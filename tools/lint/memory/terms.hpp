#pragma once

#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "lint/memory/state.hpp"

namespace ebb::lint {

/// What is certain of a size that is not known: it is `constant` plus some number of `unit`s.
struct Extent {
  std::int64_t constant = 0;
  std::int64_t unit = 0;
};

/// Makes symbols. The same operation on the same operands gives the same symbol, so a repeated test is recognised.
class Terms {
 public:
  Value fresh();
  /// `operation` is any number that names it. Unset and unknown operands give the same.
  Value apply(std::int64_t operation, const Value& left, const Value& right, Extent extent = {});
  /// 1 if `value` is among `values`, and otherwise 0.
  Value test(const Value& value, const Ranges& values);
  Value truth(const Value& value) { return test(value, ~Ranges::only(0)); }
  Value negation(const Value& value) { return test(value, Ranges::only(0)); }

  /// States the values that a symbol has on every path.
  void confine(const Value& value, const Ranges& domain);
  /// Returns false if `value` cannot be among `values` on this path.
  bool assume(State& state, const Value& value, const Ranges& values, bool heeds_domain = true) const;
  [[nodiscard]] Extent extent(const Value& value) const;
  /// The fresh symbols that `symbol` is computed from.
  [[nodiscard]] std::vector<Symbol> sources(Symbol symbol) const;

 private:
  struct Term {
    llvm::SmallVector<Symbol, 2> operands{};
    /// For a test, of its one operand.
    std::optional<Ranges> values{};
    Extent extent{};
    Ranges domain = Ranges::all();
    llvm::SmallVector<Symbol, 0> tests{};
  };
  using Key = std::tuple<std::int64_t, bool, std::int64_t, bool, std::int64_t>;

  Value add(Term term);
  Value add_test(Symbol operand, const Ranges& values);
  Value as_number(const Value& value);

  std::vector<Term> terms_;
  std::map<Key, Symbol> applied_;
  std::map<ObjectId, Value> addresses_;
};

}  // namespace ebb::lint
