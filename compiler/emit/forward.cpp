// The statements of a function, with the journalling that its undo plan asks for.
#include <map>

#include <fmt/format.h>

#include "analyse/sequence.hpp"
#include "emit/functions.hpp"
#include "emit/text.hpp"

namespace ebb::compiler {
namespace {

/// Whether it may hold a large array.
bool is_costly_when_empty(const Type& type) {
  return (type.is(TypeKind::array) || type.is(TypeKind::record)) && layout_of(type).owns_memory;
}

class ForwardWriter {
 public:
  ForwardWriter(Writer& out, const Symbols& symbols, std::size_t id)
      : out_(out),
        symbols_(symbols),
        id_(id),
        function_(symbols.model.functions[id]),
        plan_(symbols.input.plans[id]),
        code_(symbols, function_, function_.locals) {
    number_steps(plan_.steps);
  }

  void run() {
    write_doc(out_, function_.doc);
    if (is_template(symbols_, id_)) out_.line("template <class Journal>");
    out_.open("{}", forward_signature(symbols_, id_, symbols_.forward[id_], code_));
    for (const Node* place : plan_.saved_on_entry) out_.line("journal.save({});", code_.value(*place));
    if (!plan_.steps.empty()) out_.line("rt::Steps<Journal, {}> steps(journal);", plan_.steps.size());
    if (function_.is_recursive)
      out_.line("const Context::Call {}(cx, {});", code_.names().take("call"), symbols_.site(function_.span));
    statements(function_.body);
    const std::vector<Node>& body = function_.body.children;
    if (function_.result->has_values() && (body.empty() || !body.back().is(NodeKind::return_value))) {
      out_.line("rt::invariant_broken(\"a function ended without its result\");");
    }
    out_.close();
  }

 private:
  struct NumberedStep {
    const Step* step = nullptr;
    std::size_t number = 0;
  };

  void number_steps(const std::vector<Step>& steps) {
    for (std::size_t i = 0; i < steps.size(); ++i) {
      steps_[steps[i].forward] = {&steps[i], i};
      number_steps(steps[i].steps);
    }
  }

  [[nodiscard]] const Step* step_of(const Node& node) const {
    const auto found = steps_.find(&node);
    return found == steps_.end() ? nullptr : found->second.step;
  }

  [[nodiscard]] std::string journal_for(const Node& node) const {
    return step_of(node) != nullptr ? "journal" : "cx.unlogged";
  }

  void mark(const Node& node) { out_.line("{}.mark({});", bits_, steps_.at(&node).number); }

  void finish_step(const Node& node) {
    const Step* step = step_of(node);
    if (step == nullptr) return;
    for (const Node* operand : step->saved) out_.line("journal.save({});", code_.value(*operand));
    mark(node);
  }

  /// Looks the place up once, before anything is journalled.
  std::string bind(const Node& place) {
    if (!has_lookup(place)) return code_.value(place);
    std::string name = code_.names().take("place");
    out_.line("auto& {} = {};", name, code_.value(place));
    return name;
  }

  void statements(const Node& block) {
    const std::size_t outer = code_.names().mark();
    for (const Node& node : block.children) statement(node);
    code_.names().release(outer);
  }

  void statement(const Node& node) {
    const Node& change = node.is(NodeKind::let) ? node[0] : node;
    const Step* step = step_of(change);
    if (step == nullptr || !step->is_noncore) return plain_statement(node);
    const bool has_value = &change != &node;
    out_.open("{0}rt::change_noncore(cx, journal, {1}, [&](auto& journal, auto& {1})",
              has_value ? head_of(node) + " = " : "", bits_);
    if (has_value) {
      const std::string value = code_.names().take("value");
      invoke(change, fmt::format("{} {} = ", symbols_.spelling.type(*change.type), value));
      out_.line("return {};", value);
    } else {
      plain_statement(node);
    }
    out_.close(");");
  }

  void plain_statement(const Node& node) {
    switch (node.kind) {
      case NodeKind::let: return let(node);
      case NodeKind::assign: return assign(node);
      case NodeKind::conditional: return conditional(node);
      case NodeKind::loop:
      case NodeKind::for_range:
      case NodeKind::for_each: return loop(node);
      case NodeKind::call:
      case NodeKind::builtin:
        if (is_change(node, symbols_.model) || node.is(NodeKind::call)) return invoke(node, "");
        break;
      default: break;
    }
    out_.line("{};", simple_statement(node));
    finish_step(node);
  }

  [[nodiscard]] std::string time(const Node& node) const {
    return fmt::format("rt::{}{{{}}}, {}", node.is_absolute ? "At" : "After", code_.value(node.children.back()),
                       symbols_.site(node.span));
  }

  /// A second template argument, for a send that must be held to a declared lookahead.
  [[nodiscard]] std::string declared_channel(const Node& send) const {
    const Lookahead& lookahead = symbols_.input.lookahead;
    const auto channel = lookahead.channel(function_.entity, symbols_.model.handlers[send.id].entity);
    return channel && !lookahead.channels[*channel].declarations.empty() ? fmt::format(", {}", *channel) : "";
  }

  [[nodiscard]] std::vector<std::size_t> channels_under(std::size_t declaration) const {
    std::vector<std::size_t> ids;
    for (std::size_t id = 0; const Channel& channel : symbols_.input.lookahead.channels) {
      if (std::ranges::count(channel.declarations, declaration) != 0) ids.push_back(id);
      ++id;
    }
    return ids;
  }

  /// A variable's memory was counted when it was made.
  [[nodiscard]] std::string result(const Node& node) const {
    const bool is_variable = node.is(NodeKind::local) && function_.locals[node.id].role <= Local::Role::var;
    return is_variable ? code_.argument(node) : code_.copy(node);
  }

  [[nodiscard]] std::string simple_statement(const Node& node) const {
    const Model& model = symbols_.model;
    switch (node.kind) {
      case NodeKind::break_loop: return "break";
      case NodeKind::continue_loop: return "continue";
      case NodeKind::return_value: return node[0].present() ? "return " + result(node[0]) : "return";
      case NodeKind::send:
        return fmt::format("cx.send<{}{}>({}, {}, {})", symbols_.handler[node.id], declared_channel(node),
                           code_.value(node[0]), code_.value(node[1]), time(node));
      case NodeKind::subscribe:
        return fmt::format("cx.subscribe<{}>({}, {}, {}, {}, {})", symbols_.handler[node.id],
                           model.topic_of(node[0].type->entity, model.handlers[node.id].event).value_or(0),
                           symbols_.input.lookahead.channel(node[0].type->entity, function_.entity).value_or(0),
                           code_.value(node[0]), code_.value(node[1]), symbols_.site(node.span));
      case NodeKind::publish:
        if (const auto topic = model.topic_of(function_.entity, node[0].type->record))
          return fmt::format("cx.publish({}, {}, {})", *topic, code_.value(node[0]), symbols_.site(node.span));
        return fmt::format("static_cast<void>({})", code_.value(node[0]));
      case NodeKind::schedule:
        return fmt::format("cx.schedule<{}>({}, {}, {})", code_.timer_handler(node), journal_for(node),
                           code_.timer_arguments(node), time(node));
      case NodeKind::cancel:
        return fmt::format("cx.cancel<{}>({}, {})", code_.timer_handler(node), journal_for(node),
                           code_.timer_arguments(node));
      case NodeKind::emit: return fmt::format("cx.emit({}, {})", code_.value(node[0]), symbols_.site(node.span));
      case NodeKind::record_sample:
        return fmt::format("cx.record(StatId::{}, {})", symbols_.stat[node.id], code_.value(node[0]));
      case NodeKind::print: return fmt::format("cx.print({})", code_.format_arguments(node));
      case NodeKind::fault:
        return fmt::format("rt::raise_fault({}, \"{{}}\", cx.format({}))", symbols_.site(node.span),
                           code_.format_arguments(node));
      case NodeKind::stop: return "cx.stop()";
      case NodeKind::approximate: return fmt::format("self.approximation.is_forbidden = !({})", code_.value(node[0]));
      case NodeKind::require:
        return fmt::format("setup.require({}, {}, cx.params.{}, {})", code_.value(node[0]),
                           string_literal(model.params.fields[node.id].name), Spelling::field(model.params, node.id),
                           string_literal(model.params.fields[node.id].condition));
      case NodeKind::set_shared:
        return fmt::format("setup.shared<Shared>().{} = {}", symbols_.shared[node.id], code_.copy(node[0]));
      case NodeKind::set_count:
        return fmt::format("setup.set_count<{}>({})", symbols_.spelling.name(model.entities[node.id]),
                           code_.argument(node[0]));
      case NodeKind::set_until: return fmt::format("setup.set_until({})", code_.value(node[0]));
      case NodeKind::set_lookahead:
        return fmt::format("setup.declare_lookahead({{{}}}, {}, {})", fmt::join(channels_under(node.id), ", "),
                           code_.value(node[0]), symbols_.site(node.span));
      default: return fmt::format("static_cast<void>({})", code_.value(node));
    }
  }

  /// Declares the variable of a `let`.
  std::string head_of(const Node& node) {
    const Local& local = function_.locals[node.id];
    return fmt::format("{}{}{} {}", local.role == Local::Role::var ? "" : "const ", symbols_.spelling.type(*local.type),
                       is_alias(node) ? "&" : "", code_.declare(node.id));
  }

  [[nodiscard]] bool is_alias(const Node& let) const {
    const Local& local = function_.locals[let.id];
    return local.role != Local::Role::var && layout_of(*local.type).owns_memory && never_changes(let[0]);
  }

  void let(const Node& node) {
    const std::string head = head_of(node);
    if (is_alias(node)) return out_.line("{} = {};", head, code_.value(node[0]));
    if (is_change(node[0], symbols_.model)) return invoke(node[0], head + " = ");
    out_.line("{}{};", head, node[0].is(NodeKind::default_value) ? "{}" : " = " + code_.copy(node[0]));
    if (node[0].is(NodeKind::default_value) && is_costly_when_empty(*node[0].type))
      out_.line("cx.counted({}, {});", code_.value(with_id(node.id, {NodeKind::local, node[0].type, {}})),
                symbols_.site(node.span));
  }

  void invoke(const Node& node, const std::string& head) {
    const Step* step = step_of(node);
    if (step == nullptr || step->method != Step::Method::call) {
      out_.line("{}{};", head, code_.invocation(node, journal_for(node)));
      return finish_step(node);
    }
    // The callee journals even if it faults, so the step counts from its start.
    const bool is_method = symbols_.model.functions[node.id].role == Function::Role::method;
    std::string call = code_.invocation(node, "journal", is_method ? bind(node[0]) : "");
    mark(node);
    if (!step->saved.empty()) {
      call = fmt::format("rt::call_then_save(journal, [&] {{ return {}; }}", call);
      for (const Node* operand : step->saved) call += ", " + code_.value(*operand);
      call += ")";
    }
    out_.line("{}{};", head, call);
  }

  void assign(const Node& node) {
    const bool is_compound = node.op != Operator::none;
    const std::string place = is_compound ? bind(node[1]) : code_.value(node[1]);
    const std::string value = is_compound ? code_.operation(node, *node[1].type, place, node[0]) : code_.copy(node[0]);
    if (const Step* step = step_of(node); step != nullptr && step->method == Step::Method::restore) {
      out_.line("rt::assign(journal, {}, {});", place, value);
    } else {
      out_.line("{} = {};", place, value);
    }
    finish_step(node);
  }

  void conditional(const Node& node) {
    out_.open("if ({})", code_.value(node[0]));
    for (std::size_t i = 0; i + 1 < node.children.size(); i += 2) {
      if (i > 0) out_.reopen(fmt::format("else if ({})", code_.value(node[i])));
      statements(node[i + 1]);
    }
    if (node.children.back().present()) {
      out_.reopen("else");
      statements(node.children.back());
    }
    out_.close();
  }

  std::string loop_head(const Node& node) {
    const std::string first = node.is(NodeKind::for_range) ? code_.argument(node[0]) : code_.value(node[0]);
    if (node.is(NodeKind::loop)) return fmt::format("while ({})", first);
    const std::string type = symbols_.spelling.type(*node[0].type);
    const std::string& variable = code_.declare(node.id);
    if (node.is(NodeKind::for_each)) {
      if (node[0].type->is(TypeKind::map))
        return fmt::format("for (const auto& [{}, {}] : {})", variable, code_.declare(node.id + 1), first);
      return fmt::format("for (const auto& {} : {})", variable,
                         node[0].type->is(TypeKind::heap) ? first + ".sorted()" : first);
    }
    const std::string bound = code_.argument(node[1]);
    if (node.op == Operator::less_equal)
      return fmt::format("for (const auto {} : rt::InclusiveRange<{}>({}, {}))", variable, type, first, bound);
    return fmt::format("for ({0} {1} = {2}, {3} = {4}; {1} < {3}; ++{1})", type, variable, first,
                       code_.names().take("end"), bound);
  }

  void loop(const Node& node) {
    const std::size_t outer_names = code_.names().mark();
    const std::string outer_bits = bits_;
    const Step* step = step_of(node);
    const std::string counter = step != nullptr ? code_.names().take("passes") : "";
    if (step != nullptr) {
      out_.open("");
      out_.line("rt::Loop {}(journal, {}, {});", counter, bits_, steps_.at(&node).number);
    }
    out_.open("{}", loop_head(node));
    out_.line("cx.tick({});", symbols_.site(node.span));
    if (step != nullptr)
      out_.line("auto {} = rt::begin_pass<{}>({});", bits_ = code_.names().take("pass"), step->steps.size(), counter);
    statements(node.children.back());
    out_.close();
    if (step != nullptr) out_.close();
    bits_ = outer_bits;
    code_.names().release(outer_names);
  }

  Writer& out_;
  const Symbols& symbols_;
  std::size_t id_;
  const Function& function_;
  const UndoPlan& plan_;
  ExpressionWriter code_;
  std::map<const Node*, NumberedStep> steps_;
  /// The variable that records the steps of the innermost loop, or of the function.
  std::string bits_ = "steps";
};

}  // namespace

void write_forward(Writer& out, const Symbols& symbols, std::size_t function) {
  ForwardWriter(out, symbols, function).run();
}

}  // namespace ebb::compiler
