#include "check/rules.hpp"

#include <algorithm>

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

/// Follows the unknown counts that a step waits for until one comes round again.
const Node& count_in_cycle(const Node& waiting, const std::set<std::size_t>& known, const Model& model) {
  const std::vector<Node>& steps = model.setup->body.children;
  const Node* step = &waiting;
  for (std::set<const Node*> seen; seen.insert(step).second;) {
    const std::set<std::size_t> needed = effects_of(*step, model).counts;
    step = &*std::find_if(steps.begin(), steps.end(), [&](const Node& other) {
      return other.is(NodeKind::set_count) && needed.contains(other.id) && !known.contains(other.id);
    });
  }
  return *step;
}

/// Moves each step after those that set the counts it reads, and otherwise keeps their order.
void order_setup(Model& model, Diagnostics& diagnostics) {
  std::vector<Node>& steps = model.setup->body.children;
  std::set<std::size_t> known;
  const auto is_ready = [&](const Node& step) {
    const std::set<std::size_t> needed = effects_of(step, model).counts;
    return std::all_of(needed.begin(), needed.end(), [&](std::size_t entity) { return known.contains(entity); });
  };
  for (auto next = steps.begin(); next + 1 != steps.end(); ++next) {
    const auto ready = std::find_if(next, steps.end() - 1, is_ready);
    if (ready == steps.end() - 1) {
      const Node& stuck = count_in_cycle(*next, known, model);
      diagnostics.report(diag::cycle, stuck.span, "count", model.entities[stuck.id].name);
      return;
    }
    std::rotate(next, ready, ready + 1);
    if (next->is(NodeKind::set_count)) known.insert(next->id);
  }
}

}  // namespace

void check_rules(Model& model, Diagnostics& diagnostics) {
  for (const Function& function : model.functions) check_function(function, model, diagnostics);
  order_setup(model, diagnostics);
}

}  // namespace ebb::compiler
