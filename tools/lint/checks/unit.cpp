#include "lint/checks/unit.hpp"

#include "lint/checks/effects.hpp"
#include "lint/checks/payloads.hpp"
#include "lint/checks/roles.hpp"
#include "lint/checks/ross.hpp"

namespace ebb::lint {

Facts check_unit(clang::ASTContext& context, const Settings& settings) {
  Facts facts;
  Functions functions(context, settings);
  const Source source(context);
  for (const auto& [declaration, mistake] : functions.mistakes())
    facts.findings.push_back({Check::compile, source.place(*declaration), mistake});
  find_roles(functions, settings, source, facts);
  find_effects(functions, source, facts);
  find_receivers(functions, source, facts);

  PayloadJudge judge(source, facts.findings);
  for (const clang::FunctionDecl* function : functions.all()) {
    Summary& summary = functions.summary(*function);
    if (!summary.reaches_sink) continue;
    const Analysis analysis = analyse_sender(*function, functions);
    summary.needs_caller = judge.judge(*function, summary, analysis) || analysis.needs_caller;
    summary.needs_numbers = analysis.needs_numbers;
    add_messages(analysis, source, facts);
  }
  judge.finish();
  facts.matched_names.insert(functions.matched_names().begin(), functions.matched_names().end());
  return facts;
}

}  // namespace ebb::lint
