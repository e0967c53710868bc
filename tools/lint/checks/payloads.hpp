#pragma once

#include "lint/checks/source.hpp"

namespace ebb::lint {

/// Judges the sends in which every byte matters.
///
/// Callees are judged before their callers, and a finding goes to the innermost function in which it shows. So a
/// wrapper's own mistake is reported once, inside it, and a mistake in what it was given is reported at the call.
class PayloadJudge {
 public:
  PayloadJudge(const Source& source, std::vector<Finding>& findings) : source_(source), findings_(findings) {}

  /// Returns whether the function's callers could add to what is known of its sends.
  bool judge(const clang::FunctionDecl& function, const Summary& summary, const Analysis& analysis);
  void finish();

 private:
  class Site;
  using Calls = std::vector<const clang::Expr*>;

  const Source& source_;
  std::vector<Finding>& findings_;
  /// The bits that have been reported for each chain of calls.
  std::map<std::pair<Calls, Check>, Ranges> reported_;
  /// What a wrapper's parameters alone show. It is dropped once a caller has been followed into the wrapper.
  llvm::DenseMap<const clang::FunctionDecl*, std::vector<Finding>> held_back_;
};

}  // namespace ebb::lint
