#include "check/rules.hpp"

#include <algorithm>
#include <map>

#include "check/body.hpp"
#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

void check_walk(const Node& loop, const Model& model, Diagnostics& diagnostics) {
  const std::optional<Path> walked = path_of(loop[0]);
  if (!walked) return;
  walk(loop[1], [&](const Node& node) {
    if (!walked->overlaps_any(writes_of(node, model))) return;
    diagnostics.report(diag::change_while_iterating, node.span, loop[0].span.text())
        .note("walk a copy, or loop over the indices", loop[0].span);
  });
}

void check_function(const Function& function, const Model& model, Diagnostics& diagnostics) {
  walk(function.body, [&](const Node& node) {
    if (node.is(NodeKind::for_each)) check_walk(node, model, diagnostics);
    const Function* callee = node.is(NodeKind::call) ? &model.functions[node.id] : nullptr;
    if (callee != nullptr && callee->role == Function::Role::method && !callee->effects.writes.empty()) {
      require_mutable(node[0], function, diagnostics);
    }
    const auto forbid = [&](unsigned flags, std::string_view what, std::string_view where) {
      if ((flags_of(node, model) & flags) == 0) return;
      diagnostics.report(diag::misplaced, node.span,
                         callee != nullptr ? fmt::format("'{}', which uses {},", callee->name, what) : what, where);
    };
    if (function.role == Function::Role::finish) {
      forbid(Effects::sends, "'send', 'schedule', 'cancel' or 'stop'", "in 'finish'");
    } else if (function.role == Function::Role::setup) {
      forbid(Effects::draws, "random numbers", "before the run starts");
      forbid(Effects::outputs, "'print'", "before the run starts");
    }
  });
}

/// The entity types whose counts each step still waits for.
using Waits = std::vector<std::set<std::size_t>>;

/// Follows what a step waits for until one comes round again.
const Node& count_in_cycle(std::size_t step, const Waits& waits, const std::vector<Node>& steps) {
  std::map<std::size_t, std::size_t> setters;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].is(NodeKind::set_count)) setters[steps[i].id] = i;
  }
  for (std::set<std::size_t> seen; seen.insert(step).second;) step = setters.at(*waits[step].begin());
  return steps[step];
}

/// Moves each step after those that set the counts it reads, and otherwise keeps their order.
void order_setup(Model& model, Diagnostics& diagnostics) {
  std::vector<Node>& steps = model.setup->body.children;
  Waits waits;
  std::vector<std::vector<std::size_t>> readers(model.entities.size());
  std::set<std::size_t> ready;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    for (const std::size_t entity : waits.emplace_back(effects_of(steps[i], model).counts))
      readers[entity].push_back(i);
    if (waits[i].empty()) ready.insert(i);
  }
  std::vector<std::size_t> order;
  while (!ready.empty()) {
    const Node& step = steps[order.emplace_back(ready.extract(ready.begin()).value())];
    if (!step.is(NodeKind::set_count)) continue;
    for (const std::size_t reader : readers[step.id]) {
      waits[reader].erase(step.id);
      if (waits[reader].empty()) ready.insert(reader);
    }
  }
  if (order.size() < waits.size()) {
    const auto waiting = std::find_if(waits.begin(), waits.end(), [](const auto& counts) { return !counts.empty(); });
    const Node& stuck = count_in_cycle(static_cast<std::size_t>(waiting - waits.begin()), waits, steps);
    diagnostics.report(diag::cycle, stuck.span, "count", model.entities[stuck.id].name);
    return;
  }
  std::vector<Node> ordered;
  ordered.reserve(order.size());
  for (const std::size_t step : order) ordered.push_back(std::move(steps[step]));
  std::move(ordered.begin(), ordered.end(), steps.begin());
}

}  // namespace

void check_rules(Model& model, Diagnostics& diagnostics) {
  for (const Function& function : model.functions) check_function(function, model, diagnostics);
  order_setup(model, diagnostics);
}

}  // namespace ebb::compiler
