#include "lint/flow/functions.hpp"

#include <clang/AST/Attr.h>
#include <clang/AST/DeclFriend.h>

namespace ebb::lint {

using namespace clang;

namespace {

bool is_standard(const Decl& declaration) {
  const DeclContext* outermost = declaration.getDeclContext()->getEnclosingNamespaceContext();
  while (!outermost->isTranslationUnit() && !outermost->getParent()->getRedeclContext()->isTranslationUnit())
    outermost = outermost->getParent()->getEnclosingNamespaceContext();
  const StringRef name = plain_name(dyn_cast<NamespaceDecl>(outermost));
  return name == "std" || name.starts_with("__");
}

}  // namespace

const NamedDecl* callee_of(const CallExpr& call) { return dyn_cast_or_null<NamedDecl>(call.getCalleeDecl()); }

std::vector<StringRef> annotations_of(const Decl& declaration) {
  std::vector<StringRef> texts;
  for (const auto* attribute : declaration.getMostRecentDecl()->specific_attrs<AnnotateAttr>())
    texts.push_back(attribute->getAnnotation());
  return texts;
}

Functions::Functions(ASTContext& context, const Settings& settings) : settings_(settings) {
  collect(*context.getTranslationUnitDecl());
  // Scanning finds more: lambdas, local classes, and the wrappers that a library's header defines.
  for (std::size_t next = 0; next != found_.size();) scan(*found_[next++]);
  order_callees_first();
}

void Functions::collect(const Decl& declaration) {
  if (declaration.getLocation().isValid() && is_in_system_header(declaration)) return;
  if (const auto* function = dyn_cast<FunctionDecl>(&declaration)) {
    if (definition_of(function) == function) found_.insert(function);
  } else if (const auto* functions = dyn_cast<FunctionTemplateDecl>(&declaration)) {
    for (const FunctionDecl* instance : functions->specializations()) collect(*instance);
  } else if (const auto* classes = dyn_cast<ClassTemplateDecl>(&declaration);
             classes != nullptr && classes->isFirstDecl()) {
    for (const CXXRecordDecl* instance : classes->specializations()) collect(*instance);
  } else if (const auto* variable = dyn_cast<VarDecl>(&declaration)) {
    if (variable->isLocalVarDeclOrParm() || variable->getDeclContext()->isDependentContext()) return;
    globals_.push_back(variable);
  } else if (const auto* companion = dyn_cast<FriendDecl>(&declaration)) {
    if (isa_and_nonnull<FunctionDecl>(companion->getFriendDecl())) collect(*companion->getFriendDecl());
  } else if (const auto* scope = dyn_cast<DeclContext>(&declaration);
             scope != nullptr && !scope->isDependentContext()) {
    for (const Decl* inner : scope->decls()) collect(*inner);
  }
}

void Functions::scan(const FunctionDecl& definition) {
  Summary& own = summary(definition);
  const auto add_callee = [&](const Decl* callee) {
    const FunctionDecl* body = definition_of(callee);
    if (body == nullptr || body == &definition || is_standard(*body)) return;
    own.callees.push_back(body);
    summary(*body).is_called = true;
    found_.insert(body);
  };
  const auto visit = [&](const Stmt& node) {
    if (const auto* call = dyn_cast<CallExpr>(&node)) {
      const NamedDecl* callee = callee_of(*call);
      const Sink* target = sink(callee);
      uses_mpi_ = uses_mpi_ || (target != nullptr && target->datatype);
      target != nullptr || library_name(callee) == "tw_event_send" ? own.sends.push_back(call) : add_callee(callee);
    } else if (const auto* construction = dyn_cast<CXXConstructExpr>(&node)) {
      add_callee(construction->getConstructor());
    } else if (const auto* lambda = dyn_cast<LambdaExpr>(&node)) {
      collect(*lambda->getLambdaClass());
    } else if (const auto* declarations = dyn_cast<DeclStmt>(&node)) {
      for (const Decl* declaration : declarations->decls()) collect(*declaration);
    }
  };
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&definition)) {
    for (const CXXCtorInitializer* initialiser : constructor->inits()) each_node(initialiser->getInit(), visit);
  }
  each_node(definition.getBody(), visit);
}

void Functions::order_callees_first() {
  llvm::DenseSet<const FunctionDecl*> seen;
  std::vector<const FunctionDecl*> order;
  for (const FunctionDecl* start : found_) {
    std::vector<std::pair<const FunctionDecl*, std::size_t>> path;
    if (seen.insert(start).second) path.emplace_back(start, 0);
    while (!path.empty()) {
      const auto& callees = summary(*path.back().first).callees;
      if (path.back().second == callees.size()) {
        order.push_back(path.back().first);
        path.pop_back();
      } else if (const FunctionDecl* callee = callees[path.back().second++]; seen.insert(callee).second) {
        path.emplace_back(callee, 0);
      }
    }
  }
  // One pass would do, but for recursion.
  for (bool changed = true; std::exchange(changed, false);) {
    for (const FunctionDecl* function : order) {
      Summary& own = summary(*function);
      const auto sends = [&](const FunctionDecl* callee) { return summary(*callee).reaches_sink; };
      if (!own.reaches_sink && (!own.sends.empty() || llvm::any_of(own.callees, sends)))
        own.reaches_sink = changed = true;
    }
  }
  llvm::copy_if(order, std::back_inserter(in_order_), [](const Decl* one) { return !is_in_system_header(*one); });
}

const Graph* Functions::graph(const FunctionDecl& definition) {
  const auto [entry, is_new] = graphs_.try_emplace(&definition);
  if (is_new) entry->second = Graph::of(definition);
  return entry->second.get();
}

const Functions::Meaning& Functions::meaning(const NamedDecl& callee) {
  const auto [entry, is_new] = meanings_.try_emplace(callee.getCanonicalDecl());
  Meaning& found = entry->second;
  if (!is_new) return found;
  const std::string name = qualified_name(callee);
  const auto matches = [&](const std::string& pattern) {
    if (name_matches(pattern, name)) matched_names_.insert(pattern);
    return name_matches(pattern, name);
  };
  for (const Sink& one : settings_.sinks) {
    if (matches(one.name)) found.sink = one;
  }
  for (const EventSource& one : settings_.event_sources) {
    if (matches(one.name)) found.source = &one;
  }
  for (const StringRef text : annotations_of(callee)) {
    const bool by_fields = text.starts_with("ebb_field_sink");
    if (!by_fields && !text.starts_with("ebb_sink")) continue;
    found.sink = parse_sink(text, by_fields ? Sink::Kind::fields : Sink::Kind::bytes);
    if (!found.sink)
      mistakes_.emplace_back(&callee, "the annotation must be 'ebb_sink:PAYLOAD[:SIZE]', counting from 1");
  }
  const auto* function = dyn_cast<FunctionDecl>(&callee);
  if (found.sink && !found.sink->name.starts_with("::") && function != nullptr && function->hasPrototype() &&
      !function->isVariadic() &&
      function->getNumParams() <= std::max(found.sink->payload, found.sink->size.value_or(0)) && function->isExternC())
    mistakes_.emplace_back(&callee, "the sink '" + name + "' has fewer parameters than its description needs");
  return found;
}

const Sink* Functions::sink(const NamedDecl* callee) {
  const Meaning* found = callee != nullptr ? &meaning(*callee) : nullptr;
  return found != nullptr && found->sink ? &*found->sink : nullptr;
}

const EventSource* Functions::event_source(const NamedDecl* callee) {
  return callee != nullptr ? meaning(*callee).source : nullptr;
}

}  // namespace ebb::lint
