#include "lint/flow/syntax.hpp"

#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>

namespace ebb::lint {

using namespace clang;

namespace {

const Expr* wrapped_by(const Expr* expression) {
  if (const auto* full = dyn_cast<FullExpr>(expression)) return full->getSubExpr();
  if (const auto* bound = dyn_cast<CXXBindTemporaryExpr>(expression)) return bound->getSubExpr();
  if (const auto* opaque = dyn_cast<OpaqueValueExpr>(expression)) return opaque->getSourceExpr();
  if (const auto* member = dyn_cast<CXXDefaultInitExpr>(expression)) return member->getExpr();
  if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(expression)) return argument->getExpr();
  if (const auto* parameter = dyn_cast<SubstNonTypeTemplateParmExpr>(expression)) return parameter->getReplacement();
  if (const auto* rewritten = dyn_cast<CXXRewrittenBinaryOperator>(expression)) return rewritten->getSemanticForm();
  const Expr* inner = expression->IgnoreParens();
  return inner != expression ? inner : nullptr;
}

bool comes_from_macro(SourceLocation location, StringRef name, const ASTContext& context) {
  if (!location.isMacroID()) return false;
  const SourceManager& sources = context.getSourceManager();
  if (sources.isMacroArgExpansion(location) &&
      comes_from_macro(sources.getImmediateSpellingLoc(location), name, context))
    return true;
  const SourceLocation use = sources.getImmediateExpansionRange(location).getBegin();
  SmallString<32> buffer;
  return Lexer::getSpelling(sources.getSpellingLoc(use), buffer, sources, context.getLangOpts()) == name ||
         comes_from_macro(use, name, context);
}

bool is_member_operator(const CallExpr& call) {
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call.getDirectCallee());
  return isa<CXXOperatorCallExpr>(call) && method != nullptr && !method->isExplicitObjectMemberFunction();
}

}  // namespace

const Expr* unwrapped(const Expr* expression) {
  while (const Expr* inner = wrapped_by(expression)) expression = inner;
  return expression;
}

void each_node(const Stmt* statement, llvm::function_ref<void(const Stmt&)> visit) {
  for (SmallVector<const Stmt*, 32> unvisited{statement}; !unvisited.empty();) {
    const Stmt* node = unvisited.pop_back_val();
    if (node == nullptr) continue;
    visit(*node);
    if (isa<UnaryExprOrTypeTraitExpr, CXXNoexceptExpr>(node)) continue;
    const std::size_t before = unvisited.size();
    if (const auto* lambda = dyn_cast<LambdaExpr>(node)) {
      unvisited.append(lambda->capture_init_begin(), lambda->capture_init_end());
    } else {
      unvisited.append(node->child_begin(), node->child_end());
    }
    std::reverse(unvisited.begin() + before, unvisited.end());
  }
}

StringRef plain_name(const NamedDecl* declaration) {
  return declaration != nullptr && declaration->getIdentifier() != nullptr ? declaration->getName() : "";
}

std::string qualified_name(const NamedDecl& declaration) {
  std::string name = declaration.getNameAsString();
  for (const DeclContext* scope = declaration.getDeclContext(); scope != nullptr; scope = scope->getParent()) {
    const StringRef outer = plain_name(dyn_cast<NamedDecl>(scope));
    if (!outer.empty() && !scope->isInlineNamespace() && !scope->isFunctionOrMethod())
      name.insert(0, (outer + "::").str());
  }
  return name;
}

StringRef library_name(const NamedDecl* callee) {
  if (callee == nullptr || !isa<FunctionDecl>(callee)) return "";
  const DeclContext* scope = callee->getDeclContext()->getRedeclContext();
  if (!scope->isTranslationUnit() && !scope->isStdNamespace() && !cast<FunctionDecl>(callee)->isExternC()) return "";
  StringRef name = plain_name(callee);
  name.consume_front("__builtin_");
  if (name.consume_front("__")) name.consume_back("_chk");
  return name;
}

bool is_in_system_header(const Decl& declaration) {
  return declaration.getASTContext().getSourceManager().isInSystemHeader(declaration.getLocation());
}

const FunctionDecl* definition_of(const Decl* declaration) {
  const auto* function = dyn_cast_or_null<FunctionDecl>(declaration);
  const FunctionDecl* definition = nullptr;
  if (function == nullptr || !function->hasBody(definition)) return nullptr;
  return definition->getBody() != nullptr && !definition->isDependentContext() ? definition : nullptr;
}

bool is_spelled(const Expr& expression, StringRef name, const ASTContext& context) {
  const auto* reference = dyn_cast<DeclRefExpr>(expression.IgnoreParenCasts());
  return (reference != nullptr && plain_name(reference->getDecl()) == name) ||
         (comes_from_macro(expression.getBeginLoc(), name, context) &&
          comes_from_macro(expression.getEndLoc(), name, context));
}

ArrayRef<const Expr*> explicit_arguments(const CallExpr& call) {
  return ArrayRef(call.getArgs(), call.getNumArgs()).drop_front(is_member_operator(call) ? 1 : 0);
}

const Expr* implicit_argument(const CallExpr& call) {
  if (const auto* member = dyn_cast<CXXMemberCallExpr>(&call)) return member->getImplicitObjectArgument();
  return is_member_operator(call) ? call.getArg(0) : nullptr;
}

}  // namespace ebb::lint
