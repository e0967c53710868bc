#include "model/effects.hpp"

#include <llvm/ADT/GraphTraits.h>
#include <llvm/ADT/SCCIterator.h>

namespace ebb::compiler {
namespace {

// A method that calls itself on its own elements writes paths of any length. A shorter path covers all that extend it.
constexpr std::size_t path_length_max = 6;

struct CallNode {
  std::vector<const CallNode*> callees;
};

// Methods that call methods on several fields multiply their paths, and each enclosing loop looks at a call again.
void pay_for_calls(const Node& node, const Model& model, Budget& budget, std::size_t loops) {
  if (node.is(NodeKind::call)) {
    const Effects& callee = model.functions[node.id].effects;
    budget.spend((callee.writes.size() + callee.stats.size() + callee.needs.size()) * (loops + 1), node.span);
  }
  for (const Node& child : node.children) pay_for_calls(child, model, budget, loops + (is_loop(node) ? 1 : 0));
}

}  // namespace
}  // namespace ebb::compiler

template <>
struct llvm::GraphTraits<const ebb::compiler::CallNode*> {
  using NodeRef = const ebb::compiler::CallNode*;
  using ChildIteratorType = std::vector<NodeRef>::const_iterator;

  static NodeRef getEntryNode(NodeRef node) { return node; }
  static ChildIteratorType child_begin(NodeRef node) { return node->callees.begin(); }
  static ChildIteratorType child_end(NodeRef node) { return node->callees.end(); }
};

namespace ebb::compiler {

std::vector<std::vector<std::size_t>> call_groups(const Model& model) {
  std::vector<CallNode> nodes(model.functions.size());
  CallNode root;
  for (std::size_t id = 0; id < nodes.size(); ++id) {
    root.callees.push_back(&nodes[id]);
    walk(model.functions[id].body, [&](const Node& node) {
      if (node.is(NodeKind::call)) nodes[id].callees.push_back(&nodes[node.id]);
    });
  }
  std::vector<std::vector<std::size_t>> groups;
  for (auto group = llvm::scc_begin(static_cast<const CallNode*>(&root)); group->front() != &root; ++group) {
    groups.emplace_back();
    for (const CallNode* node : *group) groups.back().push_back(static_cast<std::size_t>(node - nodes.data()));
  }
  return groups;
}

std::vector<Path> writes_of(const Node& node, const Model& model) {
  std::optional<Path> place;
  if (node.is(NodeKind::assign)) place = path_of(node[1]);
  if (node.is(NodeKind::builtin) && node.builtin->has(Builtin::changes)) place = path_of(node[0]);
  if (place) return {*place};
  if (!node.is(NodeKind::call)) return {};

  const Function& callee = model.functions[node.id];
  place = callee.role == Function::Role::method ? path_of(node[0]) : Path{};
  if (!place) return {};
  std::vector<Path> paths;
  for (const Path& inner : callee.effects.writes) {
    std::vector<std::size_t>& steps = paths.emplace_back(*place).steps;
    steps.insert(steps.end(), inner.steps.begin(), inner.steps.end());
  }
  return paths;
}

unsigned flags_of(const Node& node, const Model& model) {
  switch (node.kind) {
    case NodeKind::call: return model.functions[node.id].effects.flags;
    case NodeKind::builtin: return node.builtin->has(Builtin::draws) ? Effects::draws : 0;
    case NodeKind::print:
    case NodeKind::emit: return Effects::outputs;
    case NodeKind::subscribe: return Effects::subscribes;
    case NodeKind::approximate: return Effects::approximates;
    case NodeKind::send:
    case NodeKind::publish:
    case NodeKind::stop: return Effects::sends;
    case NodeKind::schedule:
    case NodeKind::cancel: return Effects::sends | Effects::sets_timers;
    case NodeKind::loop:
    case NodeKind::for_range:
    case NodeKind::for_each: {
      const auto acts = [&](const Node& part) {
        if (is_loop(part)) return false;
        const bool records = part.is(NodeKind::record_sample) ||
                             (part.is(NodeKind::call) && !model.functions[part.id].effects.stats.empty());
        return records || (flags_of(part, model) & Effects::sends) != 0 ||
               std::ranges::any_of(writes_of(part, model), [](const Path& path) { return path.root == Path::owner; });
      };
      return any_node(node, acts) ? Effects::acts_in_loop : 0;
    }
    default: return 0;
  }
}

Effects effects_of(const Node& node, const Model& model) {
  Effects effects;
  walk(node, [&](const Node& part) {
    effects.flags |= flags_of(part, model);
    for (Path& path : writes_of(part, model)) {
      path.steps.resize(std::min(path.steps.size(), path_length_max));
      if (path.root == Path::owner) effects.writes.insert(std::move(path));
    }
    if (part.is(NodeKind::record_sample)) effects.stats.insert(part.id);
    if (part.is(NodeKind::count)) effects.needs.insert(part.id);
    if (part.is(NodeKind::shared)) effects.needs.insert(model.entities.size() + part.id);
    if (part.is(NodeKind::make_ref) && part[0].present()) effects.needs.insert(part.type->entity->id);
    if (part.is(NodeKind::call)) {
      const Effects& callee = model.functions[part.id].effects;
      effects.stats.insert(callee.stats.begin(), callee.stats.end());
      effects.needs.insert(callee.needs.begin(), callee.needs.end());
    }
  });
  return effects;
}

void summarise_effects(Model& model, Budget& budget) {
  for (const std::vector<std::size_t>& group : call_groups(model)) {
    const bool is_recursive = group.size() > 1 || any_node(model.functions[group[0]].body, [&](const Node& node) {
                                return node.is(NodeKind::call) && node.id == group[0];
                              });
    for (bool changed = true; changed;) {
      changed = false;
      for (const std::size_t id : group) {
        Function& function = model.functions[id];
        function.is_recursive = is_recursive;
        if (is_recursive) walk(function.body, [&](const Node&) { budget.spend(1, function.span); });
        pay_for_calls(function.body, model, budget, 0);
        Effects effects = effects_of(function.body, model);
        const bool acts = effects.has(Effects::sends) || !effects.writes.empty() || !effects.stats.empty();
        if (is_recursive && acts) effects.flags |= Effects::acts_in_loop;
        changed |= is_recursive && effects != function.effects;
        function.effects = std::move(effects);
      }
    }
  }
}

}  // namespace ebb::compiler
