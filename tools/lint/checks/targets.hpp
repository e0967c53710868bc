#pragma once

#include <set>

#include <llvm/ADT/DenseMap.h>

#include "lint/flow/syntax.hpp"

namespace ebb::lint {

/// The variable in which, or through which, a write lands.
struct Target {
  const clang::VarDecl* variable = nullptr;
  /// It lands in memory that the variable points to.
  bool is_indirect = false;
  /// It lands in the caller's memory: through that parameter or, without one, through `this`.
  bool is_argument = false;

  [[nodiscard]] bool is_shared() const { return variable != nullptr && variable->hasGlobalStorage(); }
  bool operator==(const Target&) const = default;
};

/// Traces expressions back to variables, without regard to the order of statements. A local pointer or reference is
/// seen through only if all that is assigned to it agrees.
class Targets {
 public:
  Target of_place(const clang::Expr& lvalue);
  Target of_pointer(const clang::Expr& pointer);
  /// Where a callee's write through this argument would land.
  Target of_argument(const clang::Expr& argument);

  /// A null parameter is `this`.
  void note_written(const clang::FunctionDecl& function, const clang::ParmVarDecl* parameter) {
    written_.emplace(&function, parameter);
  }
  [[nodiscard]] bool is_written(const clang::FunctionDecl& function, const clang::ParmVarDecl* parameter) const {
    return written_.contains({&function, parameter});
  }

 private:
  Target of_alias(const clang::VarDecl& variable);
  Target of_result(const clang::CallExpr& call);
  /// What the candidates agree on, leaving out those that lead back to `key`, as `p = p + 1` does.
  Target cached(const clang::Decl& key, llvm::function_ref<std::vector<Target>()> candidates);

  llvm::DenseMap<const clang::Decl*, Target> cache_;
  std::set<std::pair<const clang::FunctionDecl*, const clang::ParmVarDecl*>> written_;
};

}  // namespace ebb::lint
