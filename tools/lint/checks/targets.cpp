#include "lint/checks/targets.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

bool is_library_call(const CallExpr& call) {
  return call.getDirectCallee() != nullptr && is_in_system_header(*call.getDirectCallee());
}

}  // namespace

Target Targets::of_place(const Expr& lvalue) {
  const Expr* place = unwrapped(&lvalue)->IgnoreParenCasts();
  const auto* name = dyn_cast<DeclRefExpr>(place);
  const auto* member = dyn_cast<MemberExpr>(place);
  const ValueDecl* named = name != nullptr ? name->getDecl() : member != nullptr ? member->getMemberDecl() : nullptr;
  if (const auto* variable = dyn_cast_or_null<VarDecl>(named))
    return variable->getType()->isReferenceType() && variable->hasLocalStorage() ? of_alias(*variable)
                                                                                 : Target{variable};
  if (member != nullptr) return member->isArrow() ? of_pointer(*member->getBase()) : of_place(*member->getBase());
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(place)) return of_pointer(*element->getBase());
  if (const auto* unary = dyn_cast<UnaryOperator>(place); unary != nullptr && unary->getOpcode() == UO_Deref)
    return of_pointer(*unary->getSubExpr());
  const auto* call = dyn_cast<CallExpr>(place);
  return call != nullptr && call->isGLValue() ? of_result(*call) : Target{};
}

Target Targets::of_pointer(const Expr& pointer) {
  const Expr* value = unwrapped(&pointer)->IgnoreParenCasts();
  if (isa<CXXThisExpr>(value)) return {.is_argument = true};
  if (value->getType()->isArrayType()) return of_place(*value);
  if (const auto* unary = dyn_cast<UnaryOperator>(value); unary != nullptr && unary->getOpcode() != UO_Deref)
    return unary->getOpcode() == UO_AddrOf ? of_place(*unary->getSubExpr()) : of_pointer(*unary->getSubExpr());
  if (const auto* sum = dyn_cast<BinaryOperator>(value); sum != nullptr && sum->isAdditiveOp())
    return of_pointer(*(sum->getLHS()->getType()->isPointerType() ? sum->getLHS() : sum->getRHS()));
  if (const auto* call = dyn_cast<CallExpr>(value); call != nullptr && !call->isGLValue()) return of_result(*call);
  Target holder = of_place(*value);
  if (holder.is_shared() || holder.is_argument) {
    holder.is_indirect = true;
    return holder;
  }
  return isa<DeclRefExpr>(value) && holder.variable != nullptr ? of_alias(*holder.variable) : Target{};
}

Target Targets::of_argument(const Expr& argument) {
  if (argument.getType()->isPointerType() && argument.isPRValue()) return of_pointer(argument);
  // An iterator or a smart pointer stands for what it refers to.
  const Expr* source = argument.IgnoreImplicit();
  if (const auto* copy = dyn_cast<CXXConstructExpr>(source); copy != nullptr && copy->isElidable())
    source = copy->getArg(0)->IgnoreImplicit();
  if (const auto* call = dyn_cast<CallExpr>(source); call != nullptr && is_library_call(*call)) return of_result(*call);
  return argument.isGLValue() ? of_place(argument) : Target{};
}

Target Targets::cached(const Decl& key, llvm::function_ref<std::vector<Target>()> candidates) {
  const Target itself{.is_indirect = true};
  if (const auto [entry, is_new] = cache_.try_emplace(&key, itself); !is_new) return entry->second;
  std::vector<Target> all = candidates();
  std::erase(all, itself);
  return cache_[&key] = !all.empty() && llvm::all_equal(all) ? all.front() : Target{};
}

Target Targets::of_alias(const VarDecl& variable) {
  return cached(variable, [&] {
    std::vector<Target> all;
    const auto add = [&](const Expr& value) {
      if (value.isNullPointerConstant(variable.getASTContext(), Expr::NPC_ValueDependentIsNotNull) ==
          Expr::NPCK_NotNull)
        all.push_back(variable.getType()->isReferenceType() ? of_place(value) : of_argument(value));
    };
    if (isa<ParmVarDecl>(variable)) {
      all.push_back({&variable, false, true});
    } else if (variable.hasInit()) {
      add(*variable.getInit());
    }
    const auto* function = dyn_cast_or_null<FunctionDecl>(variable.getParentFunctionOrMethod());
    if (function == nullptr || !variable.getType()->isPointerType()) return all;
    each_node(function->getBody(), [&](const Stmt& node) {
      const auto* assignment = dyn_cast<BinaryOperator>(&node);
      if (assignment == nullptr || assignment->getOpcode() != BO_Assign) return;
      const auto* name = dyn_cast<DeclRefExpr>(assignment->getLHS()->IgnoreParens());
      if (name != nullptr && name->getDecl() == &variable) add(*assignment->getRHS());
    });
    return all;
  });
}

Target Targets::of_result(const CallExpr& call) {
  const Expr* object = implicit_argument(call);
  if (is_library_call(call)) {
    // An accessor of a container, an iterator or a smart pointer.
    if (object == nullptr) return {};
    const Target owner = of_argument(*object);
    const bool is_handle =
        object->getType()->isRecordType() && plain_name(object->getType()->getAsRecordDecl()).contains("iterator");
    return is_handle && owner.variable != nullptr && !owner.is_shared() && !owner.is_argument
               ? of_alias(*owner.variable)
               : owner;
  }
  const FunctionDecl* definition = definition_of(call.getDirectCallee());
  if (definition == nullptr || (!call.isGLValue() && !call.getType()->isPointerType())) return {};
  const Target result = cached(*definition, [&] {
    std::vector<Target> all;
    each_node(definition->getBody(), [&](const Stmt& node) {
      if (const auto* exit = dyn_cast<ReturnStmt>(&node); exit != nullptr && exit->getRetValue() != nullptr)
        all.push_back(of_argument(*exit->getRetValue()));
    });
    return all;
  });
  if (!result.is_argument) return result.is_shared() ? result : Target{};
  const auto* parameter = dyn_cast_or_null<ParmVarDecl>(result.variable);
  if (parameter == nullptr) return object != nullptr ? of_argument(*object) : Target{};
  const ArrayRef<const Expr*> arguments = explicit_arguments(call);
  return parameter->getFunctionScopeIndex() < arguments.size()
             ? of_argument(*arguments[parameter->getFunctionScopeIndex()])
             : Target{};
}

}  // namespace ebb::lint
