#include "emit/symbols.hpp"

#include <llvm/ADT/STLExtras.h>

#include "model/effects.hpp"

namespace ebb::compiler {

Symbols::Symbols(const Analysed& analysed)
    : input(analysed), model(analysed.model), spelling(model, Spelling::Place::in_code) {
  for (const char* name : {"rt", "cx", "self", "journal", "steps", "setup", "Code", "Context", "Journal", "Self",
                           "StatId", "Shared", "caller"})
    pool.reserve(name);
  pool.reserve(namespace_name(model.name));

  for (const Entity& entity : model.entities) {
    entity_code.push_back(pool.take(entity.name + "Code"));
    timers_type.push_back(pool.take(entity.name + "Timers"));
    NamePool members;
    members.reserve(timers_type.back());
    for (const Timer& one : entity.timers) timer[&one] = members.take(one.name);
  }
  NamePool stats;
  for (const Statistic& one : model.stats) stat.push_back(stats.take(one.name));
  NamePool lets(&pool);
  for (const Field& one : model.shared.fields) shared.push_back(lets.take(one.name));

  for (const Function& function : model.functions) {
    const std::string stem =
        function.owner != nullptr ? fmt::format("{}_{}", function.owner->name, function.name) : function.name;
    const bool is_called = function.role <= Function::Role::member;
    forward.push_back(is_called                                  ? pool.take("fn_" + stem)
                      : function.role == Function::Role::setup   ? "Code::configure"
                      : function.role == Function::Role::init    ? entity_code[function.entity->id] + "::init"
                      : function.role == Function::Role::finish  ? entity_code[function.entity->id] + "::finish"
                      : function.role == Function::Role::restore ? entity_code[function.entity->id] + "::restore"
                                                                 : "");
    reverse.push_back(is_called ? pool.take("undo_" + stem) : "");
  }
  for (const Handler& one : model.handlers) {
    const std::string& name = handler.emplace_back(pool.take(fmt::format("on_{}_{}", one.entity->name, one.name())));
    forward[one.function] = name + "::forward";
    reverse[one.function] = name + "::reverse";
  }

  const std::vector<std::vector<std::size_t>> groups = call_groups(model);
  is_defined.resize(model.functions.size());
  for (const auto& group : llvm::reverse(groups)) {
    const auto is_wanted = [&](std::size_t id) { return is_defined[id] || !is_standard(model.functions[id].span); };
    if (std::ranges::none_of(group, is_wanted)) continue;
    for (const std::size_t id : group) {
      is_defined[id] = !model.functions[id].is_extern;
      walk(model.functions[id].body, [&](const Node& node) {
        if (node.is(NodeKind::call) && !model.functions[node.id].is_extern) is_defined[node.id] = true;
      });
    }
  }
}

std::string Symbols::site(Span span) const {
  if (is_standard(span)) return "caller";
  const Position position = input.sources.position(span.begin);
  const std::size_t file = input.sources.file_of(span.begin);
  return fmt::format("{{{}, {}{}}}", position.line, position.column, file == 0 ? "" : fmt::format(", {}", file));
}

bool Symbols::is_standard(Span span) const {
  return span.begin != nullptr && model.modules[input.sources.file_of(span.begin)].is_standard;
}

}  // namespace ebb::compiler
