#include "lint/checks/effects.hpp"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

#include "lint/checks/targets.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

bool is_among(StringRef name, StringRef words) {
  return !name.empty() && llvm::is_contained(llvm::split(words, ' '), name);
}

constexpr StringRef hidden_state_functions =
    "rand srand random srandom drand48 lrand48 mrand48 srand48 strtok setenv putenv unsetenv setlocale";
constexpr StringRef outside_world_functions =
    "time clock clock_gettime gettimeofday timespec_get getpid gettid getrandom printf fprintf vprintf vfprintf puts "
    "fputs putchar fputc putc fwrite perror scanf fscanf getchar fgetc fgets fread fopen read write open system";
/// These write through their first argument.
constexpr StringRef writing_functions =
    "memset memcpy memmove bzero strcpy strncpy strcat strncat sprintf snprintf qsort rand_r erand48 fill fill_n sort "
    "stable_sort reverse shuffle iota swap exchange atomic_store atomic_fetch_add atomic_fetch_sub atomic_exchange";
constexpr StringRef changing_methods =
    "push_back push_front push pop_back pop_front pop emplace emplace_back emplace_front try_emplace insert "
    "insert_or_assign erase clear resize assign append swap reset fill set flip store exchange fetch_add fetch_sub "
    "fetch_or fetch_and seed discard";

/// The engines' own code keeps its own books.
bool is_engine(const FunctionDecl& function) {
  return plain_name(&function).starts_with("tw_") || StringRef(qualified_name(function)).starts_with("ebb::");
}

/// Whether a member function of a library class changes its object.
bool changes_object(const CXXMethodDecl& method) {
  if (method.isConst() || method.isStatic()) return false;
  const OverloadedOperatorKind kind = method.getOverloadedOperator();
  return CXXOperatorCallExpr::isAssignmentOp(kind) || kind == OO_PlusPlus || kind == OO_MinusMinus ||
         (kind == OO_Call && plain_name(method.getParent()).ends_with("engine")) ||
         is_among(plain_name(&method), changing_methods);
}

class EffectFinder {
 public:
  EffectFinder(const FunctionDecl& function, Targets& targets, const Source& source, bool is_dispatcher)
      : function_(function), targets_(targets), source_(source) {
    if (is_dispatcher) each_node(function.getBody(), [&](const Stmt& node) { find_phases(node); });
    if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&function)) {
      for (const CXXCtorInitializer* one : constructor->inits())
        each_node(one->getInit(), [&](const Stmt& node) { visit(node); });
    }
    each_node(function.getBody(), [&](const Stmt& node) { visit(node); });
  }

  std::vector<Effect> effects;

 private:
  /// ROOT-Sim never rolls back the events that begin and end a run, and only those of the LPs run side by side.
  enum class Phase : std::uint8_t { run, each_lp, once };

  Phase phase_of(const Expr& event_type) const {
    const auto is = [&](const char* name) { return is_spelled(event_type, name, source_.context); };
    if (is("MODEL_INIT") || is("MODEL_FINI")) return Phase::once;
    return is("LP_INIT") || is("LP_FINI") || is("INIT") || is("DEINIT") ? Phase::each_lp : Phase::run;
  }

  void find_phases(const Stmt& node) {
    const auto mark = [&](const Stmt* code, Phase phase) {
      if (phase != Phase::run) each_node(code, [&](const Stmt& inner) { phases_[&inner] = phase; });
    };
    if (const auto* choice = dyn_cast<IfStmt>(&node); choice != nullptr && choice->getCond() != nullptr) {
      const auto* test = dyn_cast<BinaryOperator>(choice->getCond()->IgnoreParenImpCasts());
      if (test != nullptr && test->getOpcode() == BO_EQ)
        mark(choice->getThen(), std::max(phase_of(*test->getLHS()), phase_of(*test->getRHS())));
    } else if (const auto* cases = dyn_cast<SwitchStmt>(&node)) {
      Phase phase = Phase::run;
      for (const Stmt* statement : cases->getBody()->children()) {
        if (isa_and_nonnull<SwitchCase>(statement)) phase = Phase::once;
        for (const auto* label = dyn_cast_or_null<SwitchCase>(statement); label != nullptr;
             label = dyn_cast<SwitchCase>(label->getSubStmt()))
          phase = std::min(phase, isa<CaseStmt>(label) ? phase_of(*cast<CaseStmt>(label)->getLHS()) : Phase::run);
        mark(statement, phase);
      }
    }
  }

  void visit(const Stmt& node) {
    if (const auto* binary = dyn_cast<BinaryOperator>(&node); binary != nullptr && binary->isAssignmentOp()) {
      write(targets_.of_place(*binary->getLHS()), node, binary->isCompoundAssignmentOp());
    } else if (const auto* unary = dyn_cast<UnaryOperator>(&node);
               unary != nullptr && unary->isIncrementDecrementOp()) {
      write(targets_.of_place(*unary->getSubExpr()), node, true);
    } else if (const auto* atomic = dyn_cast<AtomicExpr>(&node); atomic != nullptr && atomic->getNumSubExprs() > 2) {
      if (!atomic->getOpAsString().contains("load")) write(targets_.of_pointer(*atomic->getPtr()), node, true);
    } else if (const auto* call = dyn_cast<CallExpr>(&node); call != nullptr && call->getDirectCallee() != nullptr) {
      invoke(*call, *call->getDirectCallee(), explicit_arguments(*call), implicit_argument(*call));
    } else if (const auto* construction = dyn_cast<CXXConstructExpr>(&node)) {
      invoke(*construction, *construction->getConstructor(),
             ArrayRef(construction->getArgs(), construction->getNumArgs()), nullptr);
    } else if (const auto* lambda = dyn_cast<LambdaExpr>(&node); lambda != nullptr && !lambda->isGenericLambda()) {
      add(Effect::Kind::call, node, source_.key(*lambda->getCallOperator()));
    } else if (const auto* name = dyn_cast<DeclRefExpr>(&node);
               name != nullptr && name->getDecl()->isInStdNamespace()) {
      if (is_among(plain_name(name->getDecl()), "cout cerr clog cin"))
        add(Effect::Kind::input_or_output, node, qualified_name(*name->getDecl()));
    }
  }

  void invoke(const Expr& call, const FunctionDecl& callee, ArrayRef<const Expr*> arguments, const Expr* object) {
    const auto* method = dyn_cast<CXXMethodDecl>(&callee);
    if (is_in_system_header(callee) || callee.getBuiltinID() != 0 || callee.isTrivial() ||
        (!callee.hasBody() && is_among(library_name(&callee), hidden_state_functions))) {
      if (method != nullptr && object != nullptr && changes_object(*method))
        write(targets_.of_argument(*object), call, true);
      return invoke_library(call, callee, arguments);
    }
    if (is_engine(callee)) return;
    add(Effect::Kind::call, call, source_.key(callee));
    const FunctionDecl* definition = definition_of(&callee);
    if (definition == nullptr) return;
    if (object != nullptr && targets_.is_written(*definition, nullptr))
      write(targets_.of_argument(*object), call, true);
    for (const auto& [parameter, argument] : llvm::zip(definition->parameters(), arguments)) {
      if (targets_.is_written(*definition, parameter)) write(targets_.of_argument(*argument), call, false);
    }
  }

  void invoke_library(const Expr& call, const FunctionDecl& callee, ArrayRef<const Expr*> arguments) {
    const StringRef name = library_name(&callee);
    const StringRef owner = isa<CXXMethodDecl>(callee) ? plain_name(cast<CXXMethodDecl>(callee).getParent()) : "";
    const bool is_call = callee.getOverloadedOperator() == OO_Call;
    if (is_among(name, hidden_state_functions)) add(Effect::Kind::hidden_state, call, name.str());
    if (is_among(name, outside_world_functions)) add(Effect::Kind::input_or_output, call, name.str());
    if (plain_name(&callee) == "now" || (is_call && owner == "random_device"))
      add(Effect::Kind::input_or_output, call, qualified_name(callee));
    const bool draws = is_call && owner.ends_with("_distribution");
    if (!arguments.empty() && (draws || name.starts_with("sync_") || is_among(name, writing_functions)))
      write(targets_.of_argument(*arguments.front()), call, draws);
  }

  /// An update makes the order in which the LPs start or end matter. A plain assignment there is taken to be a setting.
  void write(const Target& target, const Stmt& node, bool is_update) {
    if (target.is_argument) targets_.note_written(function_, dyn_cast_or_null<ParmVarDecl>(target.variable));
    const Phase phase = phases_.lookup(&node);
    if (!target.is_shared() || phase == Phase::once || (phase == Phase::each_lp && !is_update)) return;
    const VarDecl& variable = *target.variable;
    if (is_in_system_header(variable)) return;
    const char* storage = variable.getTLSKind() != VarDecl::TLS_None                  ? "thread-local"
                          : variable.isStaticLocal() || variable.isStaticDataMember() ? "static"
                                                                                      : "global";
    effects.push_back(
        {Effect::Kind::write, source_.place(node),
         fmt::format("{}the {} '{}'", target.is_indirect ? "through " : "", storage, variable.getNameAsString()),
         source_.place(variable)});
  }

  void add(Effect::Kind kind, const Stmt& node, std::string subject) {
    const Phase phase = phases_.lookup(&node);
    if (phase == Phase::run || (phase == Phase::each_lp && kind == Effect::Kind::hidden_state))
      effects.push_back({kind, source_.place(node), std::move(subject)});
  }

  const FunctionDecl& function_;
  Targets& targets_;
  const Source& source_;
  llvm::DenseMap<const Stmt*, Phase> phases_;
};

}  // namespace

void find_effects(Functions& functions, const Source& source, Facts& facts) {
  Targets targets;
  for (const FunctionDecl* function : functions.all()) {
    if (is_engine(*function)) continue;
    // Whichever file has the table, ROOT-Sim's dispatcher has six parameters and no ROSS handler does.
    EffectFinder finder(*function, targets, source,
                        function->getNumParams() == 6 || plain_name(function) == "ProcessEvent");
    if (finder.effects.empty()) continue;
    facts.functions.emplace(source.key(*function), FunctionFacts{function->getNameAsString(), source.place(*function),
                                                                 std::move(finder.effects)});
  }
}

}  // namespace ebb::lint
