// The third pass: all code goes to a BodyChecker.
#include "check/body.hpp"
#include "check/declarations.hpp"
#include "check/records.hpp"

namespace ebb::compiler {

void Declarer::check_bodies() {
  model_.setup = &globals_.add_function(Syntax{}, Function::Role::setup, nullptr);
  for (std::size_t id = 0; id < globals_.lets.size(); ++id) globals_.resolve_let(id, model_.shared.fields[id].span);
  for (const auto& [function, syntax] : functions_) {
    if (!function->is_extern) function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  }
  for (const auto& [function, syntax] : handlers_)
    function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  for (const auto& [entity, syntax] : entities_) check_blocks(*entity, *syntax);
  check_setup();
  check_instances();
  lay_out_records(model_, diagnostics_);
  globals_.check_array_sizes();
}

// Each may ask for more.
void Declarer::check_instances() {
  for (auto& unchecked = globals_.instances.unchecked; !unchecked.empty(); unchecked.pop_front()) {
    const auto [function, syntax] = unchecked.front();
    diagnostics_.context = context_of(*function);
    if (function->owner != nullptr) globals_.fields_of(*function->owner);
    function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  }
  diagnostics_.context = {};
  for (std::size_t id = 0; !globals_.unresolved_records.empty(); ++id) globals_.fields_of(model_.records[id]);
}

void Declarer::check_setup() {
  BodyChecker checker(globals_, *model_.setup);
  std::vector<Node>& steps = model_.setup->body.children;
  const auto add = [&](NodeKind kind, std::size_t id, Node operand) {
    const Span span = operand.span;
    steps.push_back(with_id(id, make_node(kind, types_.unit, span, std::move(operand))));
  };
  for (std::size_t id = 0; id < params_.size(); ++id) {
    if (params_[id]->is(SyntaxKind::input)) continue;
    const Syntax& condition = (*params_[id])[2];
    if (!condition.present()) continue;
    add(NodeKind::require, id, checker.expect(condition, types_.boolean));
    model_.params.fields[id].condition = condition.span.text();
  }
  for (std::size_t id = 0; id < globals_.lets.size(); ++id) {
    if (std::optional<Node>& value = globals_.lets[id].second) add(NodeKind::set_shared, id, std::move(*value));
  }
  for (const auto& [entity, syntax] : entities_) {
    add(NodeKind::set_count, entity->id,
        entity->is_single ? make_literal(types_.u32, entity->span, 1) : checker.any_integer((*syntax)[0]));
  }
  if (until_ != nullptr) add(NodeKind::set_until, 0, checker.expect((*until_)[0], types_.f64));
  const auto entity_named = [&](const Syntax& name) {
    return name.present() ? globals_.resolve_entity(name.name) : nullptr;
  };
  for (const Syntax* syntax : lookaheads_) {
    add(NodeKind::set_lookahead, model_.lookaheads.size(), checker.expect((*syntax)[0], types_.f64));
    model_.lookaheads.push_back({syntax->span, entity_named((*syntax)[1]), entity_named((*syntax)[2])});
  }
  steps.push_back({NodeKind::nothing, types_.unit, {}});
}

}  // namespace ebb::compiler
