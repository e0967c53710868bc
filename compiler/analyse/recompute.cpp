#include "analyse/recompute.hpp"

namespace ebb::compiler {
namespace {

constexpr int nodes_max = 24;

}  // namespace

Recomputer::Recomputer(const Function& function, const std::set<Path>& unstable)
    : function_(function), unstable_(unstable) {
  walk(function.body, [&](const Node& node) {
    if (node.is(NodeKind::let) && function.locals[node.id].role == Local::Role::let)
      immutable_values_[node.id] = &node[0];
  });
}

std::optional<Node> Recomputer::recompute(const Node& expression) const {
  Node copy = expression;
  int budget = nodes_max;
  return substitute(copy, budget, false) ? std::optional(std::move(copy)) : std::nullopt;
}

// Nothing here can fault the second time, having succeeded with the same values.
bool Recomputer::substitute(Node& node, int& budget, bool is_selected_from) const {
  if (--budget < 0) return false;
  if (const std::optional<Path> path = path_of(node); path && path->root == Path::owner && !is_selected_from) {
    if (function_.role == Function::Role::method || path->overlaps_any(unstable_)) return false;
    if (function_.owner->is_noncore(*path)) return false;  // It may have been dropped.
  }
  switch (node.kind) {
    case NodeKind::local: {
      if (function_.locals[node.id].role == Local::Role::payload) return true;
      const auto value = immutable_values_.find(node.id);
      return value != immutable_values_.end() && substitute(node = *value->second, budget, false);
    }
    case NodeKind::field: return substitute(node[0], budget, true);
    case NodeKind::element: return substitute(node[0], budget, true) && substitute(node[1], budget, false);
    case NodeKind::builtin:
      if (node.builtin->has(Builtin::draws) || node.builtin->has(Builtin::changes) || node.builtin->name == "contains")
        return false;
      break;
    case NodeKind::call:
    case NodeKind::format:
    case NodeKind::is_pending:
    case NodeKind::repeat: return false;
    default: break;
  }
  for (Node& child : node.children) {
    if (!substitute(child, budget, false)) return false;
  }
  return true;
}

}  // namespace ebb::compiler
