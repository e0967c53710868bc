#include <algorithm>

#include "check/body.hpp"
#include "check/declarations.hpp"

namespace ebb::compiler {
namespace {

/// The members are in source order.
const Syntax& member_for(const Syntax& entity, const Declaration& declaration) {
  return *std::partition_point(entity.children.begin() + 1, entity.children.end(),
                               [&](const Syntax& member) { return member.name.begin < declaration.span.begin; });
}

}  // namespace

void Declarer::declare_entity(const Syntax& syntax) {
  Namespace& file = globals_.names.at(syntax.name);
  if (!declare_type_name(syntax) || !globals_.is_first(file.value_names, syntax.name)) return;
  Entity& entity = model_.entities.emplace_back();
  static_cast<Declaration&>(entity) = globals_.names.qualified(syntax);
  entity.id = model_.entities.size() - 1;
  entity.is_single = !syntax[0].present();
  entity.state = &globals_.add_record(syntax, Record::Role::state);
  entity.state->number = entity.id;
  entity.ref_type = types_.get({.kind = TypeKind::ref, .bits = 32, .entity = &entity});
  file.entities[entity.identifier()] = &entity;
  entities_.emplace_back(&entity, &syntax);

  ByName<Span> state_names;
  for (const Syntax* state : syntax.all(SyntaxKind::state)) {
    if (globals_.is_first(state_names, state->name))
      entity.state->fields.push_back({declaration_of(*state), types_.error, 0, (*state)[2].present()});
  }
  ByName<Span> timer_names;
  for (const Syntax* timer : syntax.all(SyntaxKind::timer)) {
    if (!globals_.is_first(timer_names, timer->name)) continue;
    globals_.timers[&entity].emplace(timer->name.text(), entity.timers.size());
    entity.timers.push_back({declaration_of(*timer), nullptr, 0, kinds_++});
  }
  if (state_names.size() > fields_max) diagnostics_.give_up(syntax.name, "the number of fields", fields_max);
  if (timer_names.size() > handlers_max) diagnostics_.give_up(syntax.name, "the number of timers", handlers_max);
  declare_members(syntax, entity.state);
}

void Declarer::resolve_state(Entity& entity, const Syntax& syntax) {
  for (Field& field : entity.state->fields) {
    const Syntax& state = member_for(syntax, field);
    if (state[0].present()) {
      field.type = globals_.resolve_type(state[0]);
    } else {
      diagnostics_.report(diag::bad_declaration, state.name,
                          fmt::format("state needs a type: 'state {}: Type = ...'", field.name));
    }
  }
}

void Declarer::resolve_timers(Entity& entity, const Syntax& syntax) {
  for (Timer& timer : entity.timers) {
    const Syntax& declaration = member_for(syntax, timer);
    if (declaration[0].present()) timer.key = globals_.resolve_type(declaration[0][0]);
    timer.priority = priority(declaration[1]);
  }
}

void Declarer::resolve_handlers(Entity& entity, const Syntax& syntax) {
  const std::size_t first = model_.handlers.size();
  ByName<Span> handled;
  for (const Syntax* handler : syntax.all(SyntaxKind::handler)) {
    const Record* event = Namespaces::is_qualified(handler->name) ? globals_.find_event(handler->name) : nullptr;
    if (globals_.is_first(handled, handler->name, event != nullptr ? event->name : handler->name.text()))
      add_handler(entity, *handler);
  }
  for (const Syntax* unread : syntax.all(SyntaxKind::error)) {
    if (unread->name.text() == "on") globals_.with_unread_handler.insert(&entity);
  }
  std::sort(model_.handlers.begin() + static_cast<std::ptrdiff_t>(first), model_.handlers.end(),
            [](const Handler& a, const Handler& b) { return a.kind() < b.kind(); });
  for (std::size_t id = first; id < model_.handlers.size(); ++id) {
    const Handler& handler = model_.handlers[id];
    if (handler.event != nullptr) globals_.handlers[{&entity, handler.event}] = id;
    for (Timer& timer : entity.timers) {
      if (&timer == handler.timer) timer.handler = id;
    }
  }
  for (const Timer& timer : entity.timers) {
    if (handled.contains(timer.name) || globals_.may_handle(entity, timer.name)) continue;
    globals_.names
        .report_missing(timer.name, diag::no_handler, timer.span, entity.name,
                        fmt::format("its timer '{}'", timer.name))
        .note(fmt::format("add 'on {} {{ }}'", timer.name));
  }
}

void Declarer::add_handler(const Entity& entity, const Syntax& syntax) {
  const std::string_view name = syntax.name.text();
  Handler handler{&entity, nullptr, nullptr, model_.functions.size()};

  if (const auto timer = index_of(entity.timers, name)) {
    handler.timer = &entity.timers[*timer];
  } else {
    handler.event = globals_.find_event(syntax.name);
  }

  const Type* payload = types_.error;
  if (handler.event != nullptr || handler.timer != nullptr) {
    if (model_.handlers.size() == handlers_max)
      diagnostics_.give_up(syntax.name, "the number of handlers", handlers_max);
    payload = model_.handlers.emplace_back(handler).payload();
  } else {
    std::vector<std::string> candidates = names_of(entity.timers);
    std::ranges::copy(globals_.event_candidates(syntax.name), std::back_inserter(candidates));
    globals_.names.report_unknown(syntax.name, "event or timer", candidates);
    globals_.misspelt_handlers.emplace(&entity, nearest(name, candidates));
  }
  if (payload == nullptr && syntax[0].present()) {
    diagnostics_.report(diag::argument_count, syntax[0].span, name, "no key", "one");
    payload = types_.error;
  }

  Function& function = globals_.add_function(syntax, Function::Role::handler, entity.state);
  if (payload != nullptr) function.locals.push_back({declaration_of(syntax[0]), payload, Local::Role::payload});
  function.parameter_count = function.locals.size();
  handlers_.emplace_back(&function, &syntax);
}

void Declarer::check_blocks(Entity& entity, const Syntax& syntax) {
  ByName<Span> seen;
  const auto check_block = [&](SyntaxKind kind, Function::Role role, Function*& function) {
    for (const Syntax* block : syntax.all(kind)) {
      if (!globals_.is_first(seen, block->name)) continue;
      if (function == nullptr) function = &globals_.add_function(*block, role, entity.state);
      function->body.children.push_back(BodyChecker(globals_, *function).function_body((*block)[0]));
    }
    if (function != nullptr) function->body.children.push_back({NodeKind::nothing, types_.unit, syntax.span});
  };

  for (std::size_t field = 0; field < entity.state->fields.size(); ++field) {
    const Syntax& state = member_for(syntax, entity.state->fields[field]);
    if (!state[1].present()) continue;
    if (entity.init == nullptr) entity.init = &globals_.add_function(Syntax{}, Function::Role::init, entity.state);
    BodyChecker checker(globals_, *entity.init);
    checker.hide_state_from(field);
    entity.init->body.children.push_back(make_node(NodeKind::assign, types_.unit, state.span,
                                                   checker.expect(state[1], entity.state->fields[field].type),
                                                   checker.owner_field(field, state.name)));
  }
  check_block(SyntaxKind::init, Function::Role::init, entity.init);
  check_block(SyntaxKind::finish, Function::Role::finish, entity.finish);
  check_block(SyntaxKind::restore, Function::Role::restore, entity.restore);

  if (!syntax.all(SyntaxKind::error).empty()) return;  // It may be the missing part.
  const auto noncore = std::ranges::find_if(entity.state->fields, &Field::is_noncore);
  if (entity.state->has_noncore() && entity.restore == nullptr) {
    diagnostics_.report(diag::no_restore, noncore->span, entity.name)
        .note("add 'restore { }'; it starts with every noncore field zero or empty");
  } else if (!entity.state->has_noncore() && entity.restore != nullptr) {
    diagnostics_.report(diag::misplaced, entity.restore->span, "'restore'", "in an entity without noncore state");
  }
}

}  // namespace ebb::compiler
