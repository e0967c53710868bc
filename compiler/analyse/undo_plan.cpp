#include "analyse/undo_plan.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "analyse/recompute.hpp"
#include "analyse/sequence.hpp"
#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

/// A larger place is saved only where it is written.
constexpr std::uint64_t saved_on_entry_bytes_max = 64;

/// How one event can assign to one small, fixed place.
struct Usage {
  const Node* place = nullptr;
  /// On the worst path; anything above one is two.
  int writes = 0;
  bool all_invertible = true;
  bool in_callee = false;

  /// Saving it once then beats a step for each write.
  [[nodiscard]] bool is_repeated() const { return writes > 1 && !all_invertible; }
};
using Usages = std::map<Path, Usage>;

void combine(Usages& into, const Usages& more, bool exclusive) {
  for (const auto& [path, usage] : more) {
    Usage& total = into[path];
    total = {usage.place, exclusive ? std::max(total.writes, usage.writes) : std::min(2, total.writes + usage.writes),
             total.all_invertible && usage.all_invertible, total.in_callee || usage.in_callee};
  }
}

void mark_repeated(Usages& usages) {
  for (auto& [path, usage] : usages) usage = {usage.place, 2, false, usage.in_callee};
}

bool in_owner(const Node& place) { return place.root().is(NodeKind::owner); }

bool is_noncore(const Node& place) {
  const std::optional<Path> path = path_of(place);
  return path && in_owner(place) && place.root().type->record->is_noncore(*path);
}

std::optional<Path> small_fixed_place(const Node& node) {
  if (!node.is(NodeKind::assign) || !in_owner(node[1]) || has_lookup(node[1]) || is_noncore(node[1]))
    return std::nullopt;
  const Layout layout = layout_of(*node[1].type);
  return !layout.owns_memory && layout.size <= saved_on_entry_bytes_max ? path_of(node[1]) : std::nullopt;
}

class Planner {
 public:
  explicit Planner(const Model& model)
      : model_(model), plans_(model.functions.size()), usages_(model.functions.size()) {
    for (const Handler& handler : model.handlers) {
      const std::set<Path>& writes = model.functions[handler.function].effects.writes;
      written_by_handlers_[handler.entity].insert(writes.begin(), writes.end());
    }
    for (const Function& function : model.functions) {
      const bool is_handler = function.role == Function::Role::handler;
      recomputers_.emplace_back(function, is_handler ? function.effects.writes : written_by_handlers_[function.entity]);
    }
  }

  std::vector<UndoPlan> run() {
    const std::vector<std::vector<std::size_t>> groups = call_groups(model_);
    for (const auto& group : groups) find_usages(group);
    for (const Handler& handler : model_.handlers) {
      for (const auto& [path, usage] : usages_[handler.function]) {
        if (usage.is_repeated() && usage.in_callee) left_to_handlers_[handler.entity].insert(path);
      }
    }
    for (const auto& group : groups) {
      for (const std::size_t id : group) plan(id);
      const bool any = std::any_of(group.begin(), group.end(), [&](std::size_t id) { return plans_[id].uses_journal; });
      if (!any || !model_.functions[group.front()].is_recursive) continue;
      // The calls within the group turn out to be steps, except those of a function that changes only its locals.
      for (const std::size_t id : group) plans_[id].uses_journal = model_.functions[id].effects.changes_owner();
      for (const std::size_t id : group) plan(id);
    }
    return std::move(plans_);
  }

 private:
  [[nodiscard]] bool is_invertible(const Node& assign) const {
    const bool has_inverse =
        assign.op == Operator::add || assign.op == Operator::subtract || assign.op == Operator::bit_xor;
    return has_inverse && assign[1].type->is(TypeKind::integer) && recomputers_[current_].recompute(assign[0]);
  }

  [[nodiscard]] Usages usages_in(const Node& node) const {
    Usages usages;
    if (const std::optional<Path> path = small_fixed_place(node)) usages[*path] = {&node[1], 1, is_invertible(node)};
    if (node.is(NodeKind::call) && model_.functions[node.id].role == Function::Role::member) {
      usages = usages_[node.id];
      for (auto& [path, usage] : usages) usage.in_callee = true;
    }
    for (const Node& child : node.children) combine(usages, usages_in(child), node.is(NodeKind::conditional));
    if (is_loop(node)) mark_repeated(usages);
    return usages;
  }

  void find_usages(const std::vector<std::size_t>& group) {
    Usages all;
    for (const std::size_t id : group) {
      current_ = id;
      usages_[id] = usages_in(model_.functions[id].body);
      combine(all, usages_[id], false);
    }
    const Function& first = model_.functions[group.front()];
    if (!first.is_recursive || first.role != Function::Role::member) return;
    mark_repeated(all);
    for (const std::size_t id : group) usages_[id] = all;
  }

  /// The places that the function assigns on every path, unless it faults.
  [[nodiscard]] std::set<Path> always_saved(const Function& function) const {
    std::set<Path> paths;
    for (const Node& statement : function.body.children) {
      if (any_node(statement, [](const Node& node) { return node.is(NodeKind::return_value); })) break;
      if (const std::optional<Path> path = small_fixed_place(statement); path && !is_invertible(statement))
        paths.insert(*path);
    }
    return paths;
  }

  void plan(std::size_t id) {
    const Function& function = model_.functions[current_ = id];
    UndoPlan& plan = plans_[id];
    plan = {{}, {}, {}, plan.uses_journal};
    if (function.role == Function::Role::member) {
      covered_ = &left_to_handlers_[function.entity];
    } else if (function.role == Function::Role::handler || function.role == Function::Role::method) {
      covered_ = &(saved_on_entry_ = always_saved(function));
      for (const auto& [path, usage] : usages_[id]) {
        if (usage.is_repeated() || (usage.in_callee && left_to_handlers_[function.entity].contains(path)))
          saved_on_entry_.insert(path);
      }
      for (const Path& path : saved_on_entry_) plan.saved_on_entry.push_back(usages_[id].at(path).place);
    } else {
      return;
    }
    if (function.role == Function::Role::handler && function.parameter_count == 1)
      plan.locals.push_back(function.locals.front());
    add_steps(function.body, plan.steps);
    plan.uses_journal |= !plan.steps.empty() || !plan.saved_on_entry.empty();
  }

  void add_steps(const Node& node, std::vector<Step>& steps) {
    if (is_loop(node)) {
      Step loop{Step::Method::loop, &node};
      add_steps(node.children.back(), loop.steps);
      if (!loop.steps.empty()) steps.push_back(std::move(loop));
    } else if (!is_change(node, model_)) {
      for (const Node& child : node.children) add_steps(child, steps);
    } else if (const std::optional<Step::Method> method = method_for(node)) {
      steps.push_back(make_step(*method, node));
    }
  }

  [[nodiscard]] std::optional<Step::Method> method_for(const Node& change) const {
    if (change.is(NodeKind::assign)) {
      const std::optional<Path> path = small_fixed_place(change);
      if (!in_owner(change[1]) || (path && covered_->contains(*path))) return std::nullopt;
      return is_invertible(change) ? Step::Method::invert : Step::Method::restore;
    }
    if (change.is(NodeKind::builtin))
      return in_owner(change[0]) ? std::optional(Step::Method::container) : std::nullopt;
    if (!change.is(NodeKind::call)) return Step::Method::timer;
    const bool on_local = model_.functions[change.id].role == Function::Role::method && !in_owner(change[0]);
    return plans_[change.id].uses_journal && !on_local ? std::optional(Step::Method::call) : std::nullopt;
  }

  Step make_step(Step::Method method, const Node& change) {
    Step step{method, &change, change};
    step.first_local = plans_[current_].locals.size();
    std::vector<Node>& operands = step.reverse.children;
    operands.clear();
    if (change.is(NodeKind::assign)) {
      operands.push_back(method == Step::Method::invert ? reverse_operand(change[0], step) : Node{});
      operands.push_back(reverse_place(change[1], step));
    } else if (method == Step::Method::timer) {
      operands.push_back(reverse_operand(change[0], step));
    } else if (method == Step::Method::container || model_.functions[change.id].role == Function::Role::method) {
      operands.push_back(reverse_place(change[0], step));
      if (change.builtin != nullptr && change.builtin->has(Builtin::undo_takes_argument))
        operands.push_back(reverse_operand(change[1], step));
    }
    step.is_noncore =
        method != Step::Method::timer && !operands.empty() && is_noncore(operands[change.is(NodeKind::assign) ? 1 : 0]);
    return step;
  }

  Node reverse_place(const Node& place, Step& step) {
    Node copy = with_id(place.id, {place.kind, place.type, place.span});
    if (!place.is(NodeKind::owner)) copy.children.push_back(reverse_place(place[0], step));
    if (place.is(NodeKind::element)) copy.children.push_back(reverse_operand(place[1], step));
    return copy;
  }

  Node reverse_operand(const Node& operand, Step& step) {
    if (std::optional<Node> recomputed = recomputers_[current_].recompute(operand)) return std::move(*recomputed);
    std::vector<Local>& locals = plans_[current_].locals;
    const std::string name = operand.is(NodeKind::local) ? model_.functions[current_].locals[operand.id].name : "t";
    locals.push_back({{name, "", operand.span}, operand.type, Local::Role::let});
    step.saved.push_back(&operand);
    return with_id(locals.size() - 1, {NodeKind::local, operand.type, operand.span});
  }

  const Model& model_;
  std::vector<UndoPlan> plans_;
  std::vector<Usages> usages_;
  std::deque<Recomputer> recomputers_;
  std::map<const Entity*, std::set<Path>> written_by_handlers_;
  /// What an entity's functions do not save, because every handler that calls them does.
  std::map<const Entity*, std::set<Path>> left_to_handlers_;
  std::size_t current_ = 0;
  /// The places of the current function that are saved on entry, to it or to its handler.
  const std::set<Path>* covered_ = nullptr;
  std::set<Path> saved_on_entry_;
};

}  // namespace

std::vector<UndoPlan> plan_undo(const Model& model) { return Planner(model).run(); }

}  // namespace ebb::compiler
