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

void check_restore_step(const Node& node, const Function& restore, const Model& model, Diagnostics& diagnostics) {
  const Function* callee = node.is(NodeKind::call) ? &model.functions[node.id] : nullptr;
  const auto refuse = [&](const std::string& deed, const std::string& itself) {
    diagnostics.report(diag::misplaced, node.span,
                       callee != nullptr ? fmt::format("'{}', which {},", callee->name, deed) : itself, "in 'restore'");
  };
  if (node.is(NodeKind::record_sample) || (callee != nullptr && !callee->effects.stats.empty()))
    refuse("uses 'record'", "'record'");
  for (const Path& path : writes_of(node, model)) {
    if (path.root != Path::owner || restore.owner->is_noncore(path) || !restore.owner->has_noncore()) continue;
    const std::string& field = restore.owner->fields[path.steps.front()].name;
    return refuse(fmt::format("changes the core state '{}'", field),
                  fmt::format("a change to the core state '{}'", field));
  }
}

/// `code` is all or part of the function.
void check_code(const Node& code, const Function& function, const Model& model, Diagnostics& diagnostics) {
  walk(code, [&](const Node& node) {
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
    if (function.entity != nullptr && function.role >= Function::Role::handler && function.role != Function::Role::init)
      forbid(Effects::subscribes, "'subscribe'", "outside 'init'");
    if (function.role == Function::Role::finish) {
      forbid(Effects::sends, "'send', 'publish', 'schedule', 'cancel' or 'stop'", "in 'finish'");
      forbid(Effects::approximates, "'approximate'", "in 'finish'");
    } else if (function.role == Function::Role::restore) {
      forbid(Effects::sends, "'send', 'publish', 'schedule', 'cancel' or 'stop'", "in 'restore'");
      forbid(Effects::outputs, "'print' or 'emit'", "in 'restore'");
      forbid(Effects::approximates, "'approximate'", "in 'restore'");
      check_restore_step(node, function, model, diagnostics);
    } else if (function.role == Function::Role::setup) {
      if (!code.is(NodeKind::set_shared))
        forbid(Effects::draws, "random numbers", "before the run starts, except in a 'let'");
      forbid(Effects::outputs, "'print'", "before the run starts");
    }
  });
}

void check_topics(const Model& model, Diagnostics& diagnostics) {
  std::set<std::pair<const Entity*, const Record*>> published;
  for (const Function& function : model.functions) {
    walk(function.body, [&](const Node& node) {
      if (node.is(NodeKind::publish)) published.emplace(function.entity, node[0].type->record);
    });
  }
  // After another mistake, a `publish` may have gone unread.
  if (diagnostics.has_errors()) return;
  for (const Topic& topic : model.topics) {
    if (!published.contains({topic.publisher, topic.event}))
      diagnostics.report(diag::no_publisher, topic.first_use, topic.publisher->name, topic.event->name);
  }
}

/// What the step works out, numbered as in Effects::needs.
std::optional<std::size_t> setting_of(const Node& step, const Model& model) {
  if (step.is(NodeKind::set_shared)) return model.entities.size() + step.id;
  return step.is(NodeKind::set_count) ? std::optional(step.id) : std::nullopt;
}

/// What each step still waits for.
using Waits = std::vector<std::set<std::size_t>>;

/// Follows what a step waits for until one comes round again.
const Node& step_in_cycle(std::size_t step, const Waits& waits, const Model& model) {
  const std::vector<Node>& steps = model.setup->body.children;
  std::map<std::size_t, std::size_t> setters;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (const auto setting = setting_of(steps[i], model)) setters[*setting] = i;
  }
  for (std::set<std::size_t> seen; seen.insert(step).second;) step = setters.at(*waits[step].begin());
  return steps[step];
}

/// Moves each step after those that work out what it reads, and otherwise keeps their order.
void order_setup(Model& model, Diagnostics& diagnostics) {
  std::vector<Node>& steps = model.setup->body.children;
  Waits waits;
  std::vector<std::vector<std::size_t>> readers(model.entities.size() + model.shared.fields.size());
  std::set<std::size_t> ready;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    for (const std::size_t setting : waits.emplace_back(effects_of(steps[i], model).needs))
      readers[setting].push_back(i);
    if (waits[i].empty()) ready.insert(i);
  }
  std::vector<std::size_t> order;
  while (!ready.empty()) {
    const Node& step = steps[order.emplace_back(ready.extract(ready.begin()).value())];
    const std::optional<std::size_t> setting = setting_of(step, model);
    if (!setting) continue;
    for (const std::size_t reader : readers[*setting]) {
      waits[reader].erase(*setting);
      if (waits[reader].empty()) ready.insert(reader);
    }
  }
  if (order.size() < waits.size()) {
    const auto waiting = std::find_if(waits.begin(), waits.end(), [](const auto& needs) { return !needs.empty(); });
    const Node& stuck = step_in_cycle(static_cast<std::size_t>(waiting - waits.begin()), waits, model);
    const bool is_count = stuck.is(NodeKind::set_count);
    diagnostics.report(diag::cycle, stuck.span, is_count ? "count" : "value",
                       is_count ? model.entities[stuck.id].name : model.shared.fields[stuck.id].name);
    return;
  }
  std::vector<Node> ordered;
  ordered.reserve(order.size());
  for (const std::size_t step : order) ordered.push_back(std::move(steps[step]));
  std::move(ordered.begin(), ordered.end(), steps.begin());
}

}  // namespace

void check_rules(Model& model, Diagnostics& diagnostics) {
  for (const Function& function : model.functions) {
    diagnostics.context = context_of(function);
    if (&function != model.setup) check_code(function.body, function, model, diagnostics);
  }
  diagnostics.context = {};
  for (const Node& step : model.setup->body.children) check_code(step, *model.setup, model, diagnostics);
  check_topics(model, diagnostics);
  order_setup(model, diagnostics);
}

}  // namespace ebb::compiler
