// The statements that reach outside the running entity's state.
#include "check/body.hpp"

namespace ebb::compiler {

bool BodyChecker::in_entity(Span span, std::string_view what) {
  if (function_.entity != nullptr) return true;
  if (constants_only_) {
    diagnostics_.report(diag::not_constant, span);
  } else {
    diagnostics_.report(diag::misplaced, span, fmt::format("'{}'", what), "outside an entity")
        .note("move this function into an entity, or have its caller pass or do what is needed");
  }
  return false;
}

Node BodyChecker::action(const Syntax& syntax) {
  const std::string_view text = syntax.span.text();
  const Span word{syntax.span.begin,
                  syntax.span.begin + std::min(text.size(), text.find_first_not_of("abcdefghijklmnopqrstuvwxyz"))};
  if (!in_entity(word, word.text())) return failure(syntax.span);
  switch (syntax.kind) {
    case SyntaxKind::send: return send(syntax);
    case SyntaxKind::subscribe: return subscribe(syntax);
    case SyntaxKind::publish:
      return make_node(NodeKind::publish, types_.unit, syntax.span,
                       record_of_role(syntax[0], Record::Role::event, "an event"));
    case SyntaxKind::schedule: {
      Node node = timer_use(NodeKind::schedule, types_.unit, syntax.span, syntax.name, syntax[0]);
      add_time(node, syntax[1]);
      return node;
    }
    case SyntaxKind::cancel: return timer_use(NodeKind::cancel, types_.unit, syntax.span, syntax.name, syntax[0]);
    case SyntaxKind::emit:
      return make_node(NodeKind::emit, types_.unit, syntax.span,
                       record_of_role(syntax[0], Record::Role::output, "a row of an output"));
    case SyntaxKind::record_sample: return record_sample(syntax);
    default: return {NodeKind::stop, types_.unit, syntax.span};
  }
}

Node BodyChecker::record_of_role(const Syntax& syntax, Record::Role role, std::string_view what) {
  // Braces are optional where there is nothing to put in them.
  const Span bare = type_name_in(syntax);
  if (globals_.timers[function_.entity].contains(bare.text())) {
    diagnostics_.report(diag::wrong_kind, syntax.name, syntax.name.text(), "a timer", what)
        .note("a timer is set by 'schedule'");
    return failure(syntax.span);
  }
  Node node = bare.begin != nullptr ? record(syntax, bare, nullptr) : value(syntax);
  if (node.failed() || (node.type->is(TypeKind::record) && node.type->record->role == role)) return node;
  Diagnostic& diagnostic = diagnostics_.report(diag::type_mismatch, syntax.span, what, node.type->name());
  if (const Record* found = node.type->record) {
    diagnostic.note(found->role == Record::Role::event ? "an event goes out by 'send' or 'publish'"
                    : found->role == Record::Role::output
                        ? "a row goes out by 'emit'"
                        : fmt::format("'{}' is a struct; declare it with '{}' instead", found->name,
                                      role == Record::Role::event ? "event" : "output"));
  }
  return failure(syntax.span);
}

void BodyChecker::add_time(Node& action, const Syntax& when) {
  action.is_absolute = when.is(SyntaxKind::at);
  action.children.push_back(when.present() ? expect(when[0], types_.f64)
                                           : Node{NodeKind::literal, types_.f64, action.span});
}

Node BodyChecker::send(const Syntax& syntax) {
  Node event = record_of_role(syntax[0], Record::Role::event, "an event");
  Node node = make_node(NodeKind::send, types_.unit, syntax.span, std::move(event), value(syntax[1]));
  add_time(node, syntax[2]);
  const Type& target = *node[1].type;
  if (node[1].failed()) return node;
  if (!target.is(TypeKind::ref)) {
    diagnostics_.report(diag::type_mismatch, syntax[1].span, "an entity, such as 'self' or 'Name[i]'", target.name());
  } else if (!node[0].failed()) {
    node.id = handler_for(*target.entity, *node[0].type->record, syntax[1].span);
  }
  return node;
}

std::size_t BodyChecker::handler_for(const Entity& entity, const Record& event, Span span) {
  if (const auto handler = globals_.handlers.find({&entity, &event}); handler != globals_.handlers.end())
    return handler->second;
  const std::string& written = event.module == entity.module ? event.identifier() : event.name;
  if (!globals_.may_handle(entity, written)) {
    names_.report_missing(event.name, diag::no_handler, span, entity.name, event.name)
        .note(fmt::format("add 'on {} {{ }}' to this entity", written), entity.span);
  }
  return 0;
}

Node BodyChecker::subscribe(const Syntax& syntax) {
  Node node = make_node(NodeKind::subscribe, types_.unit, syntax.span, value(syntax[0]));
  add_time(node, syntax[1]);
  const Record* event = globals_.find_event(syntax.name);
  if (event == nullptr) {
    names_.report_unknown(syntax.name, "event", globals_.event_candidates(syntax.name));
    return node;
  }
  node.id = handler_for(*function_.entity, *event, syntax.name);
  const Entity* publisher = node[0].type->entity;
  Model& model = globals_.model;
  if (publisher == nullptr && !node[0].failed()) {
    diagnostics_.report(diag::type_mismatch, syntax[0].span, "an entity, such as 'Name[i]'", node[0].type->name());
  } else if (publisher != nullptr && !model.topic_of(publisher, event)) {
    if (model.handlers.size() + model.topics.size() == handlers_max)
      diagnostics_.give_up(syntax.name, "the number of handlers and of kinds of publication", handlers_max);
    model.topics.push_back({publisher, event, syntax[0].span});
  }
  return node;
}

Node BodyChecker::timer_use(NodeKind kind, const Type* type, Span span, Span name, const Syntax& key) {
  const std::size_t* id = find_named(globals_.timers[function_.entity], name.text());
  if (id == nullptr) {
    names_.report_unknown(name, "timer", names_of(function_.entity->timers));
    return failure(span);
  }
  const Timer& timer = function_.entity->timers[*id];
  if ((timer.key != nullptr) != key.present()) {
    diagnostics_
        .report(diag::argument_count, name, name.text(), key.present() ? "no key" : "a key",
                key.present() ? "one" : "none")
        .note("declared here", timer.span);
    return failure(span);
  }
  return with_id(*id, make_node(kind, type, span, key.present() ? expect(key, timer.key) : nothing(span)));
}

Node BodyChecker::pending(const Syntax& syntax) {
  if (!in_entity(syntax.name, "pending") || !has_arguments(syntax, 0, 1)) return failure(syntax.span);
  const Syntax& timer = syntax[0];
  if (!timer.is(SyntaxKind::name) && !(timer.is(SyntaxKind::call) && timer.children.size() <= 1)) {
    diagnostics_.report(diag::type_mismatch, timer.span, "a timer, as in 'pending(t)' or 'pending(t(key))'",
                        "an expression");
    return failure(syntax.span);
  }
  const Syntax no_key;
  return timer_use(NodeKind::is_pending, types_.boolean, syntax.span, timer.name,
                   timer.children.empty() ? no_key : timer[0]);
}

Node BodyChecker::approximate(const Syntax& syntax) {
  if (!in_entity(syntax.name, "approximate") || !has_arguments(syntax, 0, 1)) return failure_with(syntax, 0);
  if (!function_.entity->state->has_noncore())
    diagnostics_.report(diag::misplaced, syntax.name, "'approximate'", "in an entity without noncore state");
  return make_node(NodeKind::approximate, types_.unit, syntax.span, expect(syntax[0], types_.boolean));
}

Node BodyChecker::record_sample(const Syntax& syntax) {
  const std::size_t* id = names_.find(&Namespace::stats, syntax.name);
  if (id == nullptr) {
    std::vector<std::string> candidates;
    names_.add_candidates(candidates, &Namespace::stats, syntax.name);
    names_.report_unknown(syntax.name, "statistic", candidates);
    return failure_with(syntax, 0);
  }
  const bool is_counter = globals_.model.stats[*id].kind == StatKind::counter;
  if (!is_counter && !syntax[0].present()) {
    diagnostics_.report(diag::argument_count, syntax.name, syntax.name.text(), "a value", "none");
    return failure(syntax.span);
  }
  Node sample = !syntax[0].present() ? make_literal(types_.i64, syntax.span, 1)
                : is_counter         ? any_integer(syntax[0])
                                     : value(syntax[0]);
  if (!sample.failed() && !sample.type->is_number())
    diagnostics_.report(diag::type_mismatch, sample.span, "a number", sample.type->name());
  const Type* stored = is_counter ? types_.i64 : types_.f64;
  if (sample.type != stored) sample = make_node(NodeKind::cast, stored, syntax.span, std::move(sample));
  return with_id(*id, make_node(NodeKind::record_sample, types_.unit, syntax.span, std::move(sample)));
}

}  // namespace ebb::compiler
