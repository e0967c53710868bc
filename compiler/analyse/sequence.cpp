#include "analyse/sequence.hpp"

#include <algorithm>
#include <iterator>

#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

using Statements = std::vector<Node>;

// C++ compilers limit nesting, and people have a lower limit.
constexpr int expression_depth_max = 16;
constexpr std::size_t select_arms_max = 4;
constexpr std::ptrdiff_t nested_arms_max = 2;

/// Whether it matters when the node is evaluated, even if nothing changes.
bool is_ordered(const Node& expression) {
  return any_node(expression, [](const Node& node) {
    switch (node.kind) {
      case NodeKind::call:
      case NodeKind::element:
      case NodeKind::format: return true;
      case NodeKind::make_ref: return node[0].present();
      case NodeKind::cast: return cast_can_fault(*node[0].type, *node.type);
      case NodeKind::builtin: return node.builtin->has(Builtin::faults) || node.builtin->has(Builtin::draws);
      case NodeKind::unary: return node.op == Operator::negate && node.type->is(TypeKind::integer);
      case NodeKind::binary: return node.type->is(TypeKind::integer) && info(node.op).group <= OperatorClass::shift;
      default: return false;
    }
  });
}

int depth_of(const Node& node) {
  int depth = 0;
  for (const Node& child : node.children) depth = std::max(depth, depth_of(child));
  return depth + 1;
}

bool reads_any(const Node& node, const std::vector<Path>& places) {
  if (const std::optional<Path> path = path_of(node)) return path->overlaps_any(places);
  return std::any_of(node.children.begin(), node.children.end(),
                     [&](const Node& child) { return reads_any(child, places); });
}

void append(Statements& to, Statements from) { std::move(from.begin(), from.end(), std::back_inserter(to)); }

class Sequencer {
 public:
  Sequencer(Model& model, Function& function) : model_(model), types_(model.types), function_(function) {}

  Node block(Node statement) {
    Statements statements;
    lower_statement(std::move(statement), statements);
    return as_block(std::move(statements));
  }

 private:
  /// The operands of one operation, in the order of evaluation.
  struct Operands {
    std::vector<Node*> nodes;
    /// The operation itself does something ordered before it has used them all.
    bool interleaved = false;
  };

  struct Arm {
    Statements before;
    Node condition;
    Statements body;
    Node value;
  };

  [[nodiscard]] Node nothing() const { return {NodeKind::nothing, types_.unit, {}}; }
  [[nodiscard]] Node as_block(Statements statements) const {
    return {NodeKind::block, types_.unit, {}, std::move(statements)};
  }
  [[nodiscard]] Node assignment(const Node& variable, Node value) const {
    return make_node(NodeKind::assign, types_.unit, variable.span, std::move(value), variable);
  }
  [[nodiscard]] Node negation(Node condition) const {
    return with_op(Operator::invert, make_node(NodeKind::unary, types_.boolean, {}, std::move(condition)));
  }
  [[nodiscard]] Node only_if(Node condition, Statements body) const {
    return make_node(NodeKind::conditional, types_.unit, {}, std::move(condition), as_block(std::move(body)),
                     nothing());
  }

  Node temporary(Node value, Statements& out, Local::Role role = Local::Role::let) {
    function_.locals.push_back({{"t", "", value.span}, value.type, role});
    Node local = with_id(function_.locals.size() - 1, {NodeKind::local, value.type, value.span});
    out.push_back(with_id(local.id, make_node(NodeKind::let, types_.unit, local.span, std::move(value))));
    return local;
  }
  void hoist(Node& node, Statements& out) { node = temporary(std::move(node), out); }

  [[nodiscard]] bool can_change(const Node& node) const {
    return node.is(NodeKind::owner) || node.is(NodeKind::is_pending) ||
           (node.is(NodeKind::local) && function_.locals[node.id].role == Local::Role::var);
  }

  // A variable is not an operand of what selects from it: it is looked at last, so it is never copied.
  void add_place(Node& place, Operands& operands) const {
    if (place.is(NodeKind::field) || place.is(NodeKind::element)) {
      add_place(place[0], operands);
      if (place.is(NodeKind::element)) operands.nodes.push_back(&place[1]);
      operands.interleaved |= place.is(NodeKind::element) && has_lookup(place[0]);
    } else if (!place.is(NodeKind::owner) && !place.is(NodeKind::local)) {
      operands.nodes.push_back(&place);
    }
  }

  void lower_operands(const Operands& operands, Statements& out) {
    const std::size_t count = operands.nodes.size();
    std::vector<Statements> before(count);
    std::size_t last_ordered = operands.interleaved ? count : 0;
    std::size_t last_change = 0;
    for (std::size_t i = 0; i < count; ++i) {
      Node& operand = *operands.nodes[i];
      operand = lower(std::move(operand), i == 0 ? out : before[i]);  // Nothing is hoisted past the first.
      if (!before[i].empty() || is_ordered(operand)) last_ordered = std::max(last_ordered, i);
      for (const Node& statement : before[i]) {
        if (any_node(statement, [&](const Node& node) { return is_change(node, model_); })) last_change = i;
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      Node& operand = *operands.nodes[i];
      append(out, std::move(before[i]));
      const bool goes_stale = i < last_change && any_node(operand, [&](const Node& node) { return can_change(node); });
      if (goes_stale || (i < last_ordered && is_ordered(operand))) hoist(operand, out);
    }
  }

  /// Lowers the operands of anything but a branch or a loop, and leaves the node itself as it is.
  void lower_children(Node& node, Statements& out) {
    const bool has_receiver = node.is(NodeKind::call) ? model_.functions[node.id].role == Function::Role::method
                                                      : node.is(NodeKind::builtin) && !node.builtin->receivers.empty();
    Operands operands;
    if (node.is(NodeKind::field) || node.is(NodeKind::element)) {
      add_place(node, operands);
    } else if (node.is(NodeKind::assign)) {
      operands.nodes.push_back(&node[0]);
      add_place(node[1], operands);
      operands.interleaved |= has_lookup(node[1]);
    } else {
      if (has_receiver) add_place(node[0], operands);
      for (std::size_t i = has_receiver ? 1 : 0; i < node.children.size(); ++i) operands.nodes.push_back(&node[i]);
      operands.interleaved |= has_receiver && has_lookup(node[0]) && node.children.size() > 1;
    }
    const bool changes = is_change(node, model_);
    // Undoing a change needs its indices, and a call counts as made once its arguments are ready.
    operands.interleaved |= changes && (node.is(NodeKind::call) || operands.nodes.size() > 1 || needs_key(node));
    lower_operands(operands, out);
    if (!changes) return;

    const std::vector<Path> written = writes_of(node, model_);
    for (Node* operand : operands.nodes) {
      const bool is_index =
          std::none_of(node.children.begin(), node.children.end(), [&](const Node& c) { return &c == operand; });
      const bool is_reused = is_index || (needs_key(node) && operand == &node[has_receiver ? 1 : 0]);
      const bool is_reference = !operand->type->is_scalar() && !node.is(NodeKind::builtin);
      const bool reads_timer = any_node(*operand, [](const Node& part) { return part.is(NodeKind::is_pending); });
      if (((is_reused || is_reference) && reads_any(*operand, written)) ||
          (is_reused && (is_ordered(*operand) || reads_timer))) {
        hoist(*operand, out);
      }
    }
  }

  static bool needs_key(const Node& node) {
    if (node.is(NodeKind::builtin)) return node.builtin->has(Builtin::undo_takes_argument);
    return (node.is(NodeKind::schedule) || node.is(NodeKind::cancel)) && node[0].present();
  }

  /// Returns `nothing` for a block without a value.
  Node lower(Node node, Statements& out) {
    if (node.is(NodeKind::block)) {
      Node value = std::move(node.children.back());
      node.children.pop_back();
      for (Node& statement : node.children) lower_statement(std::move(statement), out);
      return lower(std::move(value), out);
    }
    if (node.is(NodeKind::conditional)) return lower_conditional(std::move(node), out);
    if (node.is(NodeKind::binary) && info(node.op).group == OperatorClass::logical) {
      node = lower_logical(std::move(node), out);
    } else {
      lower_children(node, out);
    }
    if (is_change(node, model_) || depth_of(node) > expression_depth_max) hoist(node, out);
    return node;
  }

  Node lower_logical(Node node, Statements& out) {
    Statements right;
    node[0] = lower(std::move(node[0]), out);
    node[1] = lower(std::move(node[1]), right);
    if (right.empty()) return node;
    Node result = temporary(std::move(node[0]), out, Local::Role::var);
    right.push_back(assignment(result, std::move(node[1])));
    out.push_back(only_if(node.op == Operator::logical_and ? result : negation(result), std::move(right)));
    return result;
  }

  Node lower_conditional(Node node, Statements& out) {
    std::vector<Arm> arms((node.children.size() + 1) / 2);
    for (std::size_t i = 0; i < arms.size(); ++i) {
      const bool is_else = i + 1 == arms.size();
      arms[i].condition = is_else ? nothing() : lower(std::move(node[2 * i]), i == 0 ? out : arms[i].before);
      arms[i].value = lower(std::move(node[is_else ? 2 * i : 2 * i + 1]), arms[i].body);
    }
    const auto is_plain = [](const Arm& arm) { return arm.before.empty() && arm.body.empty() && arm.value.present(); };
    if (node.type->has_values() && arms.size() <= select_arms_max && std::all_of(arms.begin(), arms.end(), is_plain)) {
      Node value = std::move(arms.back().value);
      for (auto arm = arms.rbegin() + 1; arm != arms.rend(); ++arm) {
        value = make_node(NodeKind::select, node.type, node.span, std::move(arm->condition), std::move(arm->value),
                          std::move(value));
      }
      return value;
    }
    Node result = node.type->has_values()
                      ? temporary({NodeKind::default_value, node.type, node.span}, out, Local::Role::var)
                      : nothing();
    for (Arm& arm : arms) {
      if (arm.value.present()) arm.body.push_back(assignment(result, std::move(arm.value)));
    }
    if (std::count_if(arms.begin(), arms.end(), [](const Arm& arm) { return !arm.before.empty(); }) <=
        nested_arms_max) {
      nest(arms, out);
    } else {
      flatten(arms, out);
    }
    return result;
  }

  /// An arm whose condition needs statements starts a new chain inside the `else`.
  void nest(std::span<Arm> arms, Statements& out) {
    append(out, std::exchange(arms.front().before, {}));
    if (arms.size() == 1) return append(out, std::move(arms.front().body));
    Node chain{NodeKind::conditional, types_.unit, {}};
    for (; arms.size() > 1 && arms.front().before.empty(); arms = arms.subspan(1)) {
      chain.children.push_back(std::move(arms.front().condition));
      chain.children.push_back(as_block(std::move(arms.front().body)));
    }
    Statements rest;
    nest(arms, rest);
    chain.children.push_back(rest.empty() ? nothing() : as_block(std::move(rest)));
    out.push_back(std::move(chain));
  }

  /// For a chain too long to nest: each arm runs while a flag says that none has.
  void flatten(std::span<Arm> arms, Statements& out) {
    const Node undecided = temporary(make_literal(types_.boolean, {}, 1), out, Local::Role::var);
    for (Arm& arm : arms) {
      if (arm.condition.present()) {
        arm.body.push_back(assignment(undecided, make_literal(types_.boolean, {}, 0)));
        arm.before.push_back(only_if(std::move(arm.condition), std::move(arm.body)));
      } else {
        arm.before = std::move(arm.body);
      }
      if (!arm.before.empty()) out.push_back(only_if(undecided, std::move(arm.before)));
    }
  }

  void lower_loop(Node node, Statements& out) {
    Statements body;
    node[0] = lower(std::move(node[0]), body);
    if (!body.empty()) {
      Node condition = std::exchange(node[0], make_literal(types_.boolean, {}, 1));
      body.push_back(only_if(negation(std::move(condition)), {Node{NodeKind::break_loop, types_.never, node.span}}));
    }
    lower_statement(std::move(node[1]), body);
    node[1] = as_block(std::move(body));
    out.push_back(std::move(node));
  }

  void lower_for(Node node, Statements& out) {
    Node body = std::move(node.children.back());
    node.children.pop_back();
    Operands operands;
    for (Node& operand : node.children) {
      node.is(NodeKind::for_each) ? add_place(operand, operands) : operands.nodes.push_back(&operand);
    }
    lower_operands(operands, out);
    const bool outlives_loop = path_of(node[0].root()) || never_changes(node[0]);
    if (node.is(NodeKind::for_each) && !outlives_loop) hoist(node[0], out);
    node.children.push_back(block(std::move(body)));
    out.push_back(std::move(node));
  }

  void lower_statement(Node node, Statements& out) {
    if (node.is(NodeKind::loop)) return lower_loop(std::move(node), out);
    if (node.is(NodeKind::for_range) || node.is(NodeKind::for_each)) return lower_for(std::move(node), out);
    const bool is_statement = node.kind >= NodeKind::let || node.is(NodeKind::call) || is_change(node, model_);
    if (!is_statement) {
      if (Node value = lower(std::move(node), out); is_ordered(value)) out.push_back(std::move(value));
      return;
    }
    lower_children(node.is(NodeKind::let) && is_change(node[0], model_) ? node[0] : node, out);
    if (node.is(NodeKind::assign) && node.op == Operator::none && node[1].is(NodeKind::element) &&
        node[1][0].type->is(TypeKind::map)) {
      const Builtin* insert = find_builtin("insert", node[1][0].type);
      node = make_node(NodeKind::builtin, types_.unit, node.span, std::move(node[1][0]), std::move(node[1][1]),
                       std::move(node[0]));
      node.builtin = insert;
    }
    out.push_back(std::move(node));
  }

  const Model& model_;
  const Types& types_;
  Function& function_;
};

}  // namespace

bool has_lookup(const Node& place) {
  return place.is(NodeKind::element) || (place.is(NodeKind::field) && has_lookup(place[0]));
}

bool never_changes(const Node& place) {
  const Node& root = place.root();
  return root.is(NodeKind::constant) || root.is(NodeKind::param) || root.is(NodeKind::shared);
}

bool is_change(const Node& node, const Model& model) {
  if (node.is(NodeKind::call)) return model.functions[node.id].effects.changes_owner();
  return node.is(NodeKind::assign) || node.is(NodeKind::schedule) || node.is(NodeKind::cancel) ||
         (node.is(NodeKind::builtin) && node.builtin->has(Builtin::changes));
}

void sequence(Model& model) {
  for (Function& function : model.functions) function.body = Sequencer(model, function).block(std::move(function.body));
}

}  // namespace ebb::compiler
