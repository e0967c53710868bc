#pragma once

#include <set>
#include <unordered_map>

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SetVector.h>

#include "lint/flow/graph.hpp"
#include "lint/program/settings.hpp"

namespace ebb::lint {

/// What a caller needs to know to decide whether to follow a call.
struct Summary {
  /// Its own calls of sinks.
  llvm::SmallVector<const clang::CallExpr*, 0> sends;
  llvm::SmallVector<const clang::FunctionDecl*, 0> callees;
  /// It, or something that it calls, sends.
  bool reaches_sink = false;
  /// A payload or its size comes from the caller. Otherwise its sends were judged once, for every caller.
  bool needs_caller = true;
  /// It puts an argument in a ROSS message, perhaps as the tag.
  bool needs_numbers = false;
  bool is_called = false;
  /// A call was abandoned after this many steps.
  std::size_t steps_too_few = 0;
};

/// The functions of a translation unit: which send, which call which, and their graphs.
class Functions {
 public:
  Functions(clang::ASTContext& context, const Settings& settings);

  /// The definitions outside system headers, with every instantiation and lambda. Callees come before callers.
  [[nodiscard]] const std::vector<const clang::FunctionDecl*>& all() const { return in_order_; }
  /// The variables outside functions and system headers.
  [[nodiscard]] const std::vector<const clang::VarDecl*>& globals() const { return globals_; }
  /// Annotations that could not be understood, with the declarations that have them.
  [[nodiscard]] const std::vector<std::pair<const clang::Decl*, std::string>>& mistakes() const { return mistakes_; }
  [[nodiscard]] const std::set<std::string>& matched_names() const { return matched_names_; }
  [[nodiscard]] bool uses_mpi() const { return uses_mpi_; }

  Summary& summary(const clang::FunctionDecl& definition) { return summaries_[&definition]; }
  const Graph* graph(const clang::FunctionDecl& definition);
  /// The callee may be a variable that points to a function.
  const Sink* sink(const clang::NamedDecl* callee);
  const EventSource* event_source(const clang::NamedDecl* callee);

 private:
  struct Meaning {
    std::optional<Sink> sink;
    const EventSource* source = nullptr;
  };

  void collect(const clang::Decl& declaration);
  void scan(const clang::FunctionDecl& definition);
  void order_callees_first();
  const Meaning& meaning(const clang::NamedDecl& callee);

  const Settings& settings_;
  llvm::SetVector<const clang::FunctionDecl*> found_;
  std::vector<const clang::FunctionDecl*> in_order_;
  std::vector<const clang::VarDecl*> globals_;
  std::vector<std::pair<const clang::Decl*, std::string>> mistakes_;
  // Not DenseMaps, because references into them are kept.
  std::unordered_map<const clang::FunctionDecl*, Summary> summaries_;
  std::unordered_map<const clang::Decl*, Meaning> meanings_;
  llvm::DenseMap<const clang::FunctionDecl*, std::unique_ptr<Graph>> graphs_;
  std::set<std::string> matched_names_;
  bool uses_mpi_ = false;
};

const clang::NamedDecl* callee_of(const clang::CallExpr& call);
/// The strings of a declaration's `annotate` attributes.
std::vector<llvm::StringRef> annotations_of(const clang::Decl& declaration);

}  // namespace ebb::lint
