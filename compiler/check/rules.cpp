#include "check/rules.hpp"

#include <algorithm>
#include <set>

#include "check/instances.hpp"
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

}  // namespace

void require_mutable(const Node& place, const Function& function, Diagnostics& diagnostics) {
  const Node& root = place.root();
  if (root.is(NodeKind::owner) || root.failed()) return;
  if (root.is(NodeKind::constant) || root.is(NodeKind::param) || root.is(NodeKind::shared)) {
    diagnostics
        .report(diag::assign_to_immutable, place.span, root.span.text(),
                root.is(NodeKind::param)    ? "a 'param' or 'input'"
                : root.is(NodeKind::shared) ? "a top-level 'let'"
                                            : "a 'const'")
        .note("only an entity's 'state' and a local 'var' can change; copy it into one of those");
    return;
  }
  if (!root.is(NodeKind::local)) {
    diagnostics.report(diag::not_assignable, place.span);
    return;
  }
  const Local& local = function.locals[root.id];
  if (local.role == Local::Role::var) return;
  const std::string copy = fmt::format("to change a copy, write 'var {0} = {0};'", local.name);
  if (local.role == Local::Role::payload) {
    diagnostics.report(diag::assign_to_payload, place.span, place.span.text()).note(copy);
  } else if (local.role == Local::Role::let) {
    diagnostics.report(diag::assign_to_immutable, place.span, local.name, "declared with 'let'")
        .note("declare it with 'var'", local.span);
  } else {
    const char* what = local.role == Local::Role::parameter ? "a function's parameter" : "a loop's variable";
    diagnostics.report(diag::assign_to_immutable, place.span, local.name, what).note(copy);
  }
}

void check_rules(const Model& model, Diagnostics& diagnostics) {
  for (const Function& function : model.functions) {
    diagnostics.context = context_of(function);
    if (&function != model.setup) check_code(function.body, function, model, diagnostics);
  }
  diagnostics.context = {};
  for (const Node& step : model.setup->body.children) check_code(step, *model.setup, model, diagnostics);
  check_topics(model, diagnostics);
}

}  // namespace ebb::compiler
