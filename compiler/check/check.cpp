#include "check/check.hpp"

#include "check/declarations.hpp"
#include "check/rules.hpp"
#include "check/setup_order.hpp"
#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

// Priorities take bits of the event key, which must leave enough for the entities.
constexpr std::size_t priorities_max = 256;
constexpr std::size_t call_effects_max = 2'000'000;

void check_priorities(const Model& model, Diagnostics& diagnostics) {
  std::set<std::int64_t> priorities;
  for (const Handler& handler : model.handlers) {
    const Span span = model.functions[handler.function].span;
    if (priorities.insert(handler.priority()).second && priorities.size() == priorities_max + 1) {
      diagnostics.report(diag::limit, span, "the number of different priorities", priorities_max);
    }
  }
}

}  // namespace

std::unique_ptr<Model> check(const Program& program, const Sources& sources, Diagnostics& diagnostics) {
  auto model = std::make_unique<Model>();
  Globals globals(program, sources, *model, diagnostics);
  Declarer declarer(globals);
  declarer.declare_names(program);
  declarer.resolve_signatures();
  declarer.check_bodies();
  check_priorities(*model, diagnostics);
  Budget budget(diagnostics, "the number of effects followed through calls", call_effects_max);
  summarise_effects(*model, budget);
  check_rules(*model, diagnostics);
  order_setup(*model, diagnostics);
  return diagnostics.has_errors() ? nullptr : std::move(model);
}

}  // namespace ebb::compiler
