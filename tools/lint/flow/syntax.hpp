// Small questions about Clang's syntax tree.
#pragma once

#include <string>

#include <clang/AST/ASTContext.h>
#include <clang/AST/ExprCXX.h>

namespace ebb::lint {

/// Looks through the nodes that only wrap a value.
const clang::Expr* unwrapped(const clang::Expr* expression);
/// Visits `statement` and all within it that runs with it: not a lambda's body, nor the operand of `sizeof`.
void each_node(const clang::Stmt* statement, llvm::function_ref<void(const clang::Stmt&)> visit);

/// Empty for an operator, a constructor or a null pointer.
llvm::StringRef plain_name(const clang::NamedDecl* declaration);
/// Without template arguments, and without anonymous or inline namespaces.
std::string qualified_name(const clang::NamedDecl& declaration);
/// The name by which the C library knows it, without `__builtin_` and the like. Empty unless it is global or in `std`.
llvm::StringRef library_name(const clang::NamedDecl* callee);
bool is_in_system_header(const clang::Decl& declaration);
/// Null if its body is not in this translation unit.
const clang::FunctionDecl* definition_of(const clang::Decl* declaration);
/// Whether the expression is that name, or the whole expansion of a macro of that name.
bool is_spelled(const clang::Expr& expression, llvm::StringRef name, const clang::ASTContext& context);

/// The arguments that go to parameters, and so without the object of a member operator.
llvm::ArrayRef<const clang::Expr*> explicit_arguments(const clang::CallExpr& call);
/// The object on which a member function is called, or null.
const clang::Expr* implicit_argument(const clang::CallExpr& call);

}  // namespace ebb::lint
