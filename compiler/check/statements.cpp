#include <utility>

#include "check/body.hpp"
#include "check/rules.hpp"

namespace ebb::compiler {

Node BodyChecker::function_body(const Syntax& body) {
  for (std::size_t i = 0; i < function_.parameter_count; ++i) scope_.add(function_.locals[i].span.text(), i);
  can_return_ = true;
  if (function_.result == types_.unit) return block(body, nullptr, false);
  Node result = block(body, function_.result, true);
  if (result.type->is(TypeKind::never)) return result;
  if (result.type->is(TypeKind::unit)) {
    if (function_.result == types_.error || any_node(result, [](const Node& node) { return node.failed(); }))
      return result;
    const Node& last = result[result.children.size() > 1 ? result.children.size() - 2 : 0];
    const bool is_dropped = last.type == function_.result;
    Diagnostic& diagnostic =
        diagnostics_.report(diag::missing_return, is_dropped ? last.span : Span{body.span.end - 1, body.span.end},
                            function_.name, function_.result->name());
    if (is_dropped) diagnostic.note("without the ';' this would be its result");
    return result;
  }
  return make_node(NodeKind::return_value, types_.never, body.span, conform(std::move(result), function_.result));
}

Node BodyChecker::block(const Syntax& syntax, const Type* hint, bool wants_value) {
  const std::size_t outer = scope_.size();
  Node node{NodeKind::block, types_.unit, syntax.span};
  Node last = nothing(syntax.span);
  for (const Syntax& child : syntax.children) {
    if (!child.present()) continue;
    if (!wants_value || &child != &syntax.children.back()) {
      node.children.push_back(statement(child));
    } else if (Node tail = expression(child, hint); tail.type->has_values() || tail.failed()) {
      last = std::move(tail);
    } else {
      node.children.push_back(std::move(tail));
    }
  }
  scope_.keep(outer);
  node.type = last.type;
  for (const Node& child : node.children) {
    if (node.type == types_.unit && child.type == types_.never) node.type = types_.never;
  }
  const bool has_unparsed = std::any_of(syntax.children.begin(), syntax.children.end(),
                                        [](const Syntax& child) { return child.is(SyntaxKind::error); });
  if (node.type == types_.unit && wants_value && has_unparsed) node.type = types_.error;
  node.children.push_back(std::move(last));
  return node;
}

Node BodyChecker::statement(const Syntax& syntax) {
  switch (syntax.kind) {
    case SyntaxKind::let:
    case SyntaxKind::var: return let(syntax);
    case SyntaxKind::assign: return assign(syntax);
    case SyntaxKind::while_loop: return while_loop(syntax);
    case SyntaxKind::for_range: return for_range(syntax);
    case SyntaxKind::for_each: return for_each(syntax);
    case SyntaxKind::break_loop:
    case SyntaxKind::continue_loop: return jump(syntax);
    case SyntaxKind::return_value: return return_value(syntax);
    case SyntaxKind::block: return block(syntax, nullptr, false);
    case SyntaxKind::conditional: return conditional(syntax, nullptr, false);
    case SyntaxKind::match: return match(syntax, nullptr, false);
    default: break;
  }
  if (syntax.kind >= SyntaxKind::send) return action(syntax);
  Node node = expression(syntax, nullptr);
  const bool acts = any_node(node, [](const Node& part) {
    return part.is(NodeKind::call) || part.failed() ||
           (part.is(NodeKind::builtin) && part.builtin->has(Builtin::changes)) ||
           (part.is(NodeKind::builtin) && part.builtin->has(Builtin::draws));
  });
  if (node.type->has_values() && !acts) {
    Diagnostic& diagnostic = diagnostics_.report(diag::unused_value, syntax.span);
    if (syntax.op == Operator::equal) diagnostic.note("an assignment has one '='");
  }
  return node;
}

Node BodyChecker::let(const Syntax& syntax) {
  const Type* stated = syntax[0].present() ? globals_.resolve_type(syntax[0], function_.bindings) : nullptr;
  Node initial = !syntax[1].present() ? Node{NodeKind::default_value, stated, syntax.span}
                 : stated != nullptr  ? expect(syntax[1], stated)
                                      : value(syntax[1]);
  const std::size_t local = declare(syntax.name, stated != nullptr ? stated : initial.type,
                                    syntax.is(SyntaxKind::let) ? Local::Role::let : Local::Role::var);
  if (stated == nullptr && initial.type == types_.i64 && flexibility(syntax[1]) == Flexibility::integer)
    defaulted_.insert(local);
  return with_id(local, make_node(NodeKind::let, types_.unit, syntax.span, std::move(initial)));
}

Node BodyChecker::assign(const Syntax& syntax) {
  if (const Span name = syntax[0].name; syntax[0].is(SyntaxKind::name) && syntax.op == Operator::none &&
                                        !is_variable(name) && names_.at(name).describe(name.text()).empty() &&
                                        name.text() != "now" && name.text() != "index") {
    Diagnostic& diagnostic = report_unknown_value(name);
    if (diagnostic.suggestion.empty())
      diagnostic.note("a new variable is declared with 'let' or 'var', or in the entity with 'state'");
    return failure_with(syntax, 1);
  }
  Node place = value(syntax[0]);
  require_mutable(place, function_, diagnostics_);
  const bool is_compound = syntax.op != Operator::none;
  const Type* type = is_compound && !accepts(syntax, *place.type) ? types_.error : place.type;
  Node source = is_compound && info(syntax.op).group == OperatorClass::shift
                    ? any_integer(syntax[1])
                    : conform(value(syntax[1], type), type, &place);
  return with_op(syntax.op, make_node(NodeKind::assign, types_.unit, syntax.span, std::move(source), std::move(place)));
}

Node BodyChecker::loop_body(const Syntax& syntax, bool& breaks) {
  bool* const outer = std::exchange(breaks_, &breaks);
  Node body = block(syntax, nullptr, false);
  breaks_ = outer;
  return body;
}

Node BodyChecker::while_loop(const Syntax& syntax) {
  bool* const outer = std::exchange(breaks_, nullptr);  // A condition can leave neither this loop nor the one outside.
  Node condition = expect(syntax[0], types_.boolean);
  breaks_ = outer;
  bool breaks = false;
  Node body = loop_body(syntax[1], breaks);
  const bool endless = condition.is(NodeKind::literal) && condition.integer != 0 && !breaks;
  return make_node(NodeKind::loop, endless ? types_.never : types_.unit, syntax.span, std::move(condition),
                   std::move(body));
}

Node BodyChecker::for_range(const Syntax& syntax) {
  Node node = with_op(syntax.op, {NodeKind::for_range, types_.unit, syntax.span});
  node.children = unify({&syntax[0], &syntax[1]}, nullptr, &BodyChecker::value);
  const Type* type = common_type(node.children);
  if (type != types_.error && !type->is(TypeKind::integer)) {
    diagnostics_.report(diag::type_mismatch, syntax[0].span.through(syntax[1].span), "a range of integers",
                        type->name());
    type = types_.error;
  }
  node.id = declare(syntax.name, type, Local::Role::loop_variable);
  if (type == types_.i64 && flexibility(Group{&syntax[0], &syntax[1]}) == Flexibility::integer)
    defaulted_.insert(node.id);
  bool breaks = false;
  node.children.push_back(loop_body(syntax[2], breaks));
  scope_.keep(scope_.size() - 1);
  return node;
}

Node BodyChecker::for_each(const Syntax& syntax) {
  Node container = value(syntax[1]);
  const Type& type = *container.type;
  const bool is_pair = syntax[0].present();
  const bool fits = type.has_elements() && type.is(TypeKind::map) == is_pair;
  if (!fits && !container.failed()) {
    Diagnostic& diagnostic =
        diagnostics_.report(diag::type_mismatch, syntax[1].span,
                            is_pair ? "a map" : "a range or a container of single values", type.name());
    if (type.is(TypeKind::map)) diagnostic.note("a map is walked by 'for key, value in m'");
    if (is_pair && type.has_elements()) diagnostic.note("for the indices, write 'for i in 0..xs.len()'");
    if (type.is(TypeKind::integer)) diagnostic.suggestion = fmt::format("0..{}", syntax[1].span.text());
  }
  const std::size_t outer = scope_.size();
  const std::size_t first = declare(syntax.name,
                                    !fits     ? types_.error
                                    : is_pair ? type.key
                                              : type.element,
                                    Local::Role::loop_variable);
  if (is_pair) declare(syntax[0].name, fits ? type.element : types_.error, Local::Role::loop_variable);
  bool breaks = false;
  Node body = loop_body(syntax[2], breaks);
  scope_.keep(outer);
  return with_id(first, make_node(NodeKind::for_each, types_.unit, syntax.span, std::move(container), std::move(body)));
}

Node BodyChecker::jump(const Syntax& syntax) {
  const bool is_break = syntax.is(SyntaxKind::break_loop);
  if (breaks_ == nullptr) {
    diagnostics_.report(diag::misplaced, syntax.span, is_break ? "'break'" : "'continue'", "outside a loop's body");
    return failure(syntax.span);
  }
  *breaks_ |= is_break;
  return {is_break ? NodeKind::break_loop : NodeKind::continue_loop, types_.never, syntax.span};
}

Node BodyChecker::return_value(const Syntax& syntax) {
  if (!can_return_) {
    diagnostics_.report(diag::misplaced, syntax.name, "'return'", "outside a function or handler");
    return failure(syntax.span);
  }
  Node result = syntax[0].present() ? expression(syntax[0], function_.result) : nothing(syntax.span);
  if (result.present() && result.type == types_.unit && function_.result == types_.unit) {
    return make_node(NodeKind::block, types_.never, syntax.span, std::move(result),
                     make_node(NodeKind::return_value, types_.never, syntax.span, nothing(syntax.span)),
                     nothing(syntax.span));
  }
  return make_node(NodeKind::return_value, types_.never, syntax.span, conform(std::move(result), function_.result));
}

}  // namespace ebb::compiler
