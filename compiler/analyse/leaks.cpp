// A variable is tainted if it ever is, and an entity's function if it is at any call. Other functions are not looked
// into: all that they do depends on all that they are given. A fault is no leak, since it ends the run.
#include "analyse/leaks.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <tuple>

#include <fmt/core.h>

#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

struct Link {
  Leak::Stage stage;
  const Link* before;
};

/// For each non-core field that a value depends on, the end of the first route found.
using Taint = std::map<std::size_t, const Link*>;

Taint joined(Taint left, const Taint& right) {
  left.insert(right.begin(), right.end());
  return left;
}

class LeakFinder {
 public:
  LeakFinder(const Model& model, const Entity& entity) : model_(model), entity_(entity) {}

  std::vector<Leak> run() {
    for (const Handler& handler : model_.handlers) {
      if (handler.entity == &entity_) reach(model_.functions[handler.function]);
    }
    if (entity_.finish != nullptr) reach(*entity_.finish);
    for (; !due_.empty(); due_.pop_front()) {
      function_ = due_.front();
      facts().is_due = false;
      visit(function_->body, {});
    }
    std::vector<Leak> leaks;
    leaks.reserve(leaks_.size());
    for (auto& [place, leak] : leaks_) leaks.push_back(std::move(leak));
    return leaks;
  }

 private:
  struct Facts {
    std::map<std::size_t, Taint> locals;
    /// What decides whether it is called.
    Taint control;
    Taint result;
    /// What decides whether a loop is cut short, or a statement leaves the function.
    std::map<const Node*, Taint> exits;
    std::vector<const Function*> callers;
    bool is_due = false;
  };

  Facts& facts() { return facts_[function_]; }

  void revisit(const Function* function) {
    if (!std::exchange(facts_[function].is_due, true)) due_.push_back(function);
  }

  Facts& reach(const Function& function) {
    if (!facts_.contains(&function)) revisit(&function);
    return facts_[&function];
  }

  /// Returns whether `target` has gained. A stage without a name is not shown.
  bool flow(const Taint& from, Taint& target, const std::string& name, Span span) {
    const std::size_t size = target.size();
    for (const auto& [field, link] : from) {
      if (!target.contains(field)) target[field] = name.empty() ? link : &links_.emplace_back(Link{{name, span}, link});
    }
    return target.size() != size;
  }

  void leak(const Taint& taint, Leak::Sink sink, const std::string& name, Span span) {
    for (const auto& [field, last] : joined(taint, facts().control)) {
      const auto [found, is_new] = leaks_.try_emplace({span.begin, name, field}, Leak{sink, {{name, span}}});
      if (!is_new) continue;
      std::vector<Leak::Stage>& route = found->second.route;
      for (const Link* link = last; link != nullptr; link = link->before) route.push_back(link->stage);
      std::reverse(route.begin(), route.end());
    }
  }

  void set_local(std::size_t id, const Taint& taint, Span span) {
    const Local& local = function_->locals[id];
    const bool is_named = local.span.begin != nullptr && local.span.text() == local.name;
    if (flow(taint, facts().locals[id], is_named ? local.name : "", span)) revisit(function_);
  }

  /// `taint` includes that of the place's indices.
  void write(const Node& place, const Taint& taint, Span span) {
    const std::optional<Path> path = path_of(place);
    if (!path) return;
    if (path->root != Path::owner) return set_local(path->root, taint, span);
    const Field& field = entity_.state->fields[path->steps.front()];
    if (!field.is_noncore) leak(taint, Leak::Sink::core, "core state " + field.name, span);
  }

  Taint operands(const Node& node, const Taint& control) {
    Taint all;
    for (const Node& child : node.children) all = joined(std::move(all), visit(child, control));
    return all;
  }

  Taint within(Taint control, const Taint& condition, const char* name, Span span) {
    flow(condition, control, span.begin != nullptr ? name : "", span);
    return control;
  }

  /// Returns what the node's value depends on. `control` is what decides whether it is evaluated.
  Taint visit(const Node& node, const Taint& control) {
    switch (node.kind) {
      case NodeKind::local: return facts().locals[node.id];
      case NodeKind::field: return node[0].is(NodeKind::owner) ? read_field(node) : visit(node[0], control);
      case NodeKind::block: block(node, control); return {};
      case NodeKind::conditional: conditional(node, control); return {};
      case NodeKind::loop:
      case NodeKind::for_range:
      case NodeKind::for_each: loop(node, control); return {};
      case NodeKind::call: return call(node, control);
      case NodeKind::builtin: return builtin(node, control);
      default: break;
    }
    const bool is_lazy =
        node.is(NodeKind::select) || (node.is(NodeKind::binary) && info(node.op).group == OperatorClass::logical);
    if (!is_lazy) return statement(node, operands(node, control), control);
    Taint all = visit(node[0], control);
    const Taint inner = within(control, all, "a condition", node[0].span);
    for (std::size_t i = 1; i < node.children.size(); ++i) all = joined(std::move(all), visit(node[i], inner));
    return all;
  }

  Taint read_field(const Node& node) {
    const Field& field = entity_.state->fields[node.id];
    if (!field.is_noncore) return {};
    const Link*& link = reads_[&node];
    if (link == nullptr) link = &links_.emplace_back(Link{{field.name, node.span}, nullptr});
    return {{node.id, link}};
  }

  Taint statement(const Node& node, const Taint& values, const Taint& control) {
    using enum Leak::Sink;
    const Taint all = joined(values, control);
    switch (node.kind) {
      // A variable that is declared under a condition is not seen outside it.
      case NodeKind::let: set_local(node.id, values, node.span); break;
      case NodeKind::assign: write(node[1], all, node.span); break;
      case NodeKind::return_value:
        if (flow(all, facts().result, fmt::format("the result of {}", function_->name), node.span))
          std::ranges::for_each(facts().callers, [&](const Function* caller) { revisit(caller); });
        for (const Node* outer : loops_) leave(*outer, control);
        returned_ = joined(std::move(returned_), control);
        break;
      case NodeKind::break_loop:
      case NodeKind::continue_loop: leave(*loops_.back(), control); break;
      case NodeKind::send: leak(all, send, "send " + node[0].type->name(), node.span); break;
      case NodeKind::publish: leak(all, send, "publish " + node[0].type->name(), node.span); break;
      case NodeKind::stop: leak(all, send, "stop", node.span); break;
      case NodeKind::schedule:
      case NodeKind::cancel: leak(all, timer, "timer " + entity_.timers[node.id].name, node.span); break;
      case NodeKind::approximate: leak(all, permission, "approximate", node.span); break;
      case NodeKind::emit: leak(all, output, "output " + node[0].type->name(), node.span); break;
      case NodeKind::record_sample: leak(all, output, "statistic " + model_.stats[node.id].name, node.span); break;
      case NodeKind::print: leak(all, output, "print", node.span); break;
      default: return values;
    }
    return {};
  }

  void leave(const Node& loop, const Taint& control) {
    if (flow(control, facts().exits[&loop], "", {})) revisit(function_);
  }

  void block(const Node& node, Taint control) {
    Taint returned = std::exchange(returned_, {});
    for (const Node& child : node.children) {
      visit(child, control);
      control = joined(std::move(control), returned_);
    }
    if (&node == &function_->body) return returned_.clear();
    returned_ = joined(std::move(returned), returned_);
  }

  void conditional(const Node& node, Taint control) {
    for (std::size_t i = 0; i + 1 < node.children.size(); i += 2) {
      control = within(control, visit(node[i], control), "a condition", node[i].span);
      visit(node[i + 1], control);
    }
    visit(node.children.back(), control);
  }

  void loop(const Node& node, Taint control) {
    Taint head;
    if (!node.is(NodeKind::loop)) {
      for (std::size_t i = 0; i + 1 < node.children.size(); ++i)
        head = joined(std::move(head), visit(node[i], control));
      set_local(node.id, head, node[0].span);
      if (node.is(NodeKind::for_each) && node[0].type->is(TypeKind::map)) set_local(node.id + 1, head, node[0].span);
    }
    control = joined(std::move(control), facts().exits[&node]);
    if (node.is(NodeKind::loop)) {
      head = visit(node[0], control);
      // Each test but the first is made because the last one held.
      if (flow(head, facts().exits[&node], "a loop", node[0].span)) revisit(function_);
    }
    loops_.push_back(&node);
    visit(node.children.back(), within(control, head, "a loop", node[0].span));
    loops_.pop_back();
  }

  Taint builtin(const Node& node, const Taint& control) {
    Taint values = operands(node, control);
    if (node.builtin->has(Builtin::changes)) write(node[0], joined(values, control), node.span);
    // Only this one's arguments bear on how many numbers it takes.
    if (node.builtin->has(Builtin::draws))
      draw(node.builtin->name == "uniform_int" ? joined(values, control) : control, node.span);
    return values;
  }

  void draw(const Taint& taint, Span span) { leak(taint, Leak::Sink::stream, "the random stream", span); }

  Taint call(const Node& node, const Taint& control) {
    const Function& callee = model_.functions[node.id];
    if (callee.role == Function::Role::member) return member_call(node, callee, control);
    Taint values = operands(node, control);
    const Taint all = joined(values, control);
    if (callee.effects.has(Effects::draws)) draw(all, node.span);
    if (callee.effects.has(Effects::outputs)) leak(all, Leak::Sink::output, "print in " + callee.name, node.span);
    if (!callee.effects.writes.empty()) write(node[0], all, node.span);
    return values;
  }

  Taint member_call(const Node& node, const Function& callee, const Taint& control) {
    Facts& theirs = reach(callee);
    if (std::ranges::count(theirs.callers, function_) == 0) theirs.callers.push_back(function_);
    const std::string name = "a call of " + callee.name;
    bool has_gained = flow(joined(control, facts().control), theirs.control, name, node.span);
    for (std::size_t i = 0; i < node.children.size(); ++i)
      has_gained |= flow(visit(node[i], control), theirs.locals[i], name, node.span);
    if (has_gained) revisit(&callee);
    return theirs.result;
  }

  const Model& model_;
  const Entity& entity_;
  std::map<const Function*, Facts> facts_;
  std::deque<const Function*> due_;
  std::deque<Link> links_;
  std::map<const Node*, const Link*> reads_;
  std::map<std::tuple<const char*, std::string, std::size_t>, Leak> leaks_;

  const Function* function_ = nullptr;
  std::vector<const Node*> loops_;
  /// What decides whether the statements so far in the innermost block have left the function.
  Taint returned_;
};

}  // namespace

std::vector<std::vector<Leak>> find_leaks(const Model& model) {
  std::vector<std::vector<Leak>> all;
  all.reserve(model.entities.size());
  for (const Entity& entity : model.entities)
    all.push_back(entity.restore != nullptr ? LeakFinder(model, entity).run() : std::vector<Leak>{});
  return all;
}

}  // namespace ebb::compiler
