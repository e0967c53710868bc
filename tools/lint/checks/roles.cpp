#include "lint/checks/roles.hpp"

#include <llvm/ADT/StringExtras.h>

namespace ebb::lint {

using namespace clang;

namespace {

StringRef typedef_name(QualType type) {
  const auto* alias = type->getAs<TypedefType>();
  return alias != nullptr ? plain_name(alias->getDecl()) : "";
}

bool points_to(const ParmVarDecl& parameter, StringRef name) {
  const QualType target = parameter.getType()->getPointeeType();
  return !target.isNull() && (typedef_name(target) == name || plain_name(target->getAsRecordDecl()) == name);
}

std::optional<Role> role_of_type(QualType type) {
  const StringRef name = typedef_name(type);
  if (name == "event_f") return Role::receiver;
  if (name == "revent_f") return Role::reverser;
  if (name == "commit_f") return Role::committer;
  return name == "ProcessEvent_t" ? std::optional(Role::handler) : std::nullopt;
}

std::optional<Role> role_of_field(const FieldDecl& field) {
  const StringRef table = plain_name(field.getParent()).empty()
                              ? plain_name(field.getParent()->getTypedefNameForAnonDecl())
                              : plain_name(field.getParent());
  if (table == "tw_lptype" && field.getName() == "event") return Role::receiver;
  if (table == "tw_lptype" && field.getName() == "revent") return Role::reverser;
  if (table == "tw_lptype" && field.getName() == "commit") return Role::committer;
  if (table == "simulation_configuration" && field.getName() == "dispatcher") return Role::handler;
  return role_of_type(field.getType());
}

/// From the words of a name, in snake case or camel case.
Role role_of_name(StringRef name) {
  std::string words = "_";
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (i > 0 && llvm::isUpper(name[i]) && llvm::isLower(name[i - 1])) words += '_';
    words += llvm::toLower(name[i]);
  }
  words += '_';
  const auto has = [&](const char* word) { return StringRef(words).contains(word); };
  if (has("_commit")) return Role::committer;
  const bool reverses =
      llvm::any_of(std::array{"_rc_", "_rev_", "_revent", "_reverse", "_undo", "_rollback", "_backward"}, has);
  return reverses ? Role::reverser : Role::receiver;
}

class TableReader {
 public:
  TableReader(const Source& source, Facts& facts) : source_(source), facts_(facts) {}

  void operator()(const Stmt& node) const {
    if (const auto* list = dyn_cast<InitListExpr>(&node)) {
      const RecordDecl* record = list->getType()->getAsRecordDecl();
      if (record == nullptr) return;
      for (const auto& [field, value] : llvm::zip(record->fields(), list->inits())) enter(*field, value);
    } else if (const auto* assignment = dyn_cast<BinaryOperator>(&node);
               assignment != nullptr && assignment->isAssignmentOp()) {
      const auto* member = dyn_cast<MemberExpr>(assignment->getLHS());
      if (member != nullptr && isa<FieldDecl>(member->getMemberDecl()))
        enter(*cast<FieldDecl>(member->getMemberDecl()), assignment->getRHS());
    }
  }

 private:
  void enter(const FieldDecl& field, const Expr* value) const {
    if (value == nullptr || !field.getType()->isPointerType()) return;
    const Expr* inner = value->IgnoreParenCasts();
    if (const auto* address = dyn_cast<UnaryOperator>(inner)) inner = address->getSubExpr()->IgnoreParens();
    const auto* name = dyn_cast<DeclRefExpr>(inner);
    const auto* function = name != nullptr ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr;
    if (function == nullptr) return;
    // A table written for an older ROSS has its entries in other fields, so a cast is the better evidence.
    const auto* cast = dyn_cast<ExplicitCastExpr>(value->IgnoreParenImpCasts());
    const bool is_named = cast != nullptr && typedef_name(cast->getTypeAsWritten()).ends_with("_f");
    if (const std::optional<Role> role = is_named ? role_of_type(cast->getTypeAsWritten()) : role_of_field(field))
      facts_.roles.emplace(source_.key(*function), *role);
  }

  const Source& source_;
  Facts& facts_;
};

/// The compiler declares nothing else in a model's header without defining it.
bool is_extern_fn(const FunctionDecl& function, const Source& source) {
  return !isa<CXXMethodDecl>(function) && !function.isFirstDecl() &&
         source.place(*function.getFirstDecl()).file.ends_with(".ebb.hpp");
}

}  // namespace

const ParmVarDecl* ross_message_of(const FunctionDecl& function) {
  if (function.getNumParams() != 4 ||
      !llvm::all_of(function.parameters(), [](const ParmVarDecl* one) { return one->getType()->isPointerType(); }))
    return nullptr;
  return points_to(*function.getParamDecl(1), "tw_bf") || points_to(*function.getParamDecl(3), "tw_lp")
             ? function.getParamDecl(2)
             : nullptr;
}

void find_roles(Functions& functions, const Settings& settings, const Source& source, Facts& facts) {
  const TableReader reader(source, facts);
  for (const VarDecl* variable : functions.globals()) each_node(variable->getInit(), reader);
  for (const FunctionDecl* function : functions.all()) {
    each_node(function->getBody(), reader);
    const std::vector<StringRef> annotations = annotations_of(*function);
    bool is_named = plain_name(function) == "ProcessEvent";
    for (const std::string& pattern : settings.handlers) {
      if (!name_matches(pattern, qualified_name(*function))) continue;
      is_named = true;
      facts.matched_names.insert(pattern);
    }
    if (is_named || llvm::is_contained(annotations, "ebb_handler"))
      facts.roles.emplace(source.key(*function), Role::handler);
    if (is_extern_fn(*function, source)) facts.roles.emplace(source.key(*function), Role::pure);
    if (ross_message_of(*function) != nullptr && !functions.summary(*function).is_called)
      facts.likely_roles.emplace(source.key(*function), role_of_name(plain_name(function)));
  }
}

}  // namespace ebb::lint
