#pragma once

#include "lint/flow/analysis.hpp"

namespace ebb::lint {

/// Turns Clang's nodes into places and words for findings.
class Source {
 public:
  explicit Source(const clang::ASTContext& ast) : context(ast) {}

  /// Code from a macro is placed where the macro is used.
  [[nodiscard]] Place place(clang::SourceRange range) const;
  [[nodiscard]] Place place(const clang::Stmt& statement) const { return place(statement.getSourceRange()); }
  [[nodiscard]] Place place(const clang::Decl& declaration) const { return place(declaration.getLocation()); }
  [[nodiscard]] Place place(const Object& object) const;

  /// On one line, and shortened if it is long.
  [[nodiscard]] std::string text(const clang::Stmt& statement) const;
  [[nodiscard]] std::string name(clang::QualType type) const;
  /// The same for every file that declares the function.
  [[nodiscard]] std::string key(const clang::FunctionDecl& function) const;

  /// One for each call, which names the function that makes it.
  [[nodiscard]] std::vector<Note> notes_on_calls(llvm::ArrayRef<const clang::Expr*> calls) const;
  /// The first few branches that `path` takes after it parts from `other`.
  [[nodiscard]] std::vector<Note> notes_on_path(const Decision* path, const Decision* other) const;

  const clang::ASTContext& context;

 private:
  mutable llvm::DenseMap<clang::FileID, std::string> paths_;
};

/// The real path, which is the same however the file was included.
Place place_in(const clang::SourceManager& sources, clang::FileID file, unsigned begin, unsigned end);
std::string callee_name(const clang::Stmt& call);

}  // namespace ebb::lint
