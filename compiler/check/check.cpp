#include "check/check.hpp"

#include "check/declarations.hpp"
#include "check/rules.hpp"
#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

// Both take bits of the event key, which must leave enough for the entities.
constexpr std::size_t handlers_max = 4096;
constexpr std::size_t priorities_max = 256;

void check_key_space(const Model& model, Diagnostics& diagnostics) {
  std::set<std::int64_t> priorities;
  for (std::size_t id = 0; id < model.handlers.size(); ++id) {
    const Span span = model.functions[model.handlers[id].function].span;
    if (id == handlers_max) diagnostics.report(diag::limit, span, "the number of handlers", handlers_max);
    if (priorities.insert(model.handlers[id].priority()).second && priorities.size() == priorities_max + 1) {
      diagnostics.report(diag::limit, span, "the number of different priorities", priorities_max);
    }
  }
}

}  // namespace

std::unique_ptr<Model> check(const SyntaxTree& tree, Diagnostics& diagnostics) {
  auto model = std::make_unique<Model>();
  Globals globals(tree, *model, diagnostics);
  Declarer declarer(globals);
  declarer.declare_names(tree);
  declarer.resolve_signatures();
  declarer.check_bodies();
  check_key_space(*model, diagnostics);
  summarise_effects(*model);
  check_rules(*model, diagnostics);
  return diagnostics.has_errors() ? nullptr : std::move(model);
}

}  // namespace ebb::compiler
