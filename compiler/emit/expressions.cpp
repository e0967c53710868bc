#include "emit/expressions.hpp"

#include <fmt/format.h>

#include "emit/text.hpp"

namespace ebb::compiler {
namespace {

/// The runtime's function for an integer operator that can fault, or null.
const char* checked_function(Operator op, const Type& type) {
  constexpr std::array names{"multiply", "divide", "remainder", "add", "subtract", "shift_left", "shift_right"};
  const auto index = static_cast<std::size_t>(op);
  return type.is(TypeKind::integer) && index < names.size() ? names[index] : nullptr;
}

/// C++ would widen the result to `int`.
bool is_promoted(const Type& type) { return type.bits < 32; }

bool is_infix(const Node& node) {
  if (!node.is(NodeKind::binary)) return node.is(NodeKind::select);
  const OperatorClass group = info(node.op).group;
  if (group == OperatorClass::bitwise) return !is_promoted(*node.type);
  return group >= OperatorClass::comparison || (node.type->is(TypeKind::real) && node.op != Operator::remainder);
}

// Only where no reader, and no C++ compiler's warning, would want brackets.
bool binds_clearly(const Node& child, Operator parent, bool is_left) {
  if (parent == Operator::none || child.is(NodeKind::select)) return false;
  const OperatorInfo& inner = info(child.op);
  const OperatorInfo& outer = info(parent);
  if (outer.group == OperatorClass::unary) return false;
  if (inner.group == OperatorClass::arithmetic) return inner.precedence + (is_left ? 1 : 0) > outer.precedence;
  if (inner.group == OperatorClass::comparison) return outer.group == OperatorClass::logical;
  return child.op == parent && is_left;
}

}  // namespace

ExpressionWriter::ExpressionWriter(const Symbols& symbols, const Function& function, std::span<const Local> locals)
    : symbols_(symbols),
      spelling_(symbols.spelling),
      function_(function),
      locals_(locals),
      local_names_(locals.size()),
      pool_(&symbols.pool) {}

const std::string& ExpressionWriter::declare(std::size_t local) {
  return local_names_[local] = pool_.take(locals_[local].name.empty() ? "payload" : locals_[local].name);
}

std::string ExpressionWriter::text(const Node& node, bool typed) const {
  const Model& model = symbols_.model;
  switch (node.kind) {
    case NodeKind::literal: return spelling_.literal(node, typed);
    case NodeKind::default_value: return spelling_.type(*node.type) + "{}";
    case NodeKind::constant: return spelling_.constant(node);
    case NodeKind::param: return "cx.params." + Spelling::field(model.params, node.id);
    case NodeKind::shared: return "cx.shared." + symbols_.shared[node.id];
    case NodeKind::local: return local_names_[node.id];
    case NodeKind::owner: return function_.entity != nullptr ? "self.state" : "self";
    case NodeKind::now: return "cx.now";
    case NodeKind::own_index: return "cx.index";
    case NodeKind::own_ref: return spelling_.type(*node.type) + "{cx.index}";
    case NodeKind::count: return fmt::format("cx.count<{}>()", spelling_.name(model.entities[node.id]));
    case NodeKind::field:
      return fmt::format("{}.{}", operand(node[0], Operator::none, true),
                         Spelling::field(*node[0].type->record, node.id));
    case NodeKind::element:
      return fmt::format("rt::at({}, {}, {})", value(node[0]), argument(node[1]), symbols_.site(node.span));
    case NodeKind::unary: return unary(node);
    case NodeKind::binary: return binary(node);
    case NodeKind::cast: return cast(node);
    case NodeKind::make_ref:
      if (!node[0].present()) return spelling_.type(*node.type) + "{0}";
      return fmt::format("cx.ref<{}>({}, {})", spelling_.name(*node.type->entity), argument(node[0]),
                         symbols_.site(node.span));
    case NodeKind::ref_index: return operand(node[0], Operator::none, true) + ".index";
    case NodeKind::builtin:
    case NodeKind::call: return invocation(node, "");
    case NodeKind::format: return fmt::format("cx.format({})", format_arguments(node));
    case NodeKind::is_pending:
      return fmt::format("self.timers.{}.pending({})", symbols_.timer.at(&function_.entity->timers[node.id]),
                         node[0].present() ? argument(node[0]) : "");
    case NodeKind::select:
      return fmt::format("{} ? {} : {}", operand(node[0], Operator::logical_or, true),
                         operand(node[1], Operator::logical_or, true), value(node[2]));
    default: break;
  }
  if (node.is(NodeKind::repeat) && layout_of(*node.type).owns_memory)
    return spelling_.aggregate(node, {fmt::format("cx.counted({}, {}, {})", value(node[0]), symbols_.site(node.span),
                                                  to_string(node.integer))});
  std::vector<std::string> parts;
  parts.reserve(node.children.size());
  for (const Node& child : node.children) parts.push_back(copy(child));
  return spelling_.aggregate(node, parts);
}

std::string ExpressionWriter::copy(const Node& node) const {
  // These count their parts as they are made, or are no larger than the source text.
  constexpr std::array made{NodeKind::literal, NodeKind::default_value, NodeKind::record, NodeKind::list,
                            NodeKind::call,    NodeKind::format,        NodeKind::repeat};
  const Layout layout = layout_of(*node.type);
  const bool is_costly =
      layout.size > inline_array_bytes_max || (layout.owns_memory && std::ranges::count(made, node.kind) == 0);
  return is_costly ? fmt::format("cx.counted({}, {})", value(node), symbols_.site(node.span)) : argument(node);
}

std::string ExpressionWriter::operand(const Node& node, Operator parent, bool is_left, bool typed) const {
  const std::string inner = text(node, typed);
  const bool is_prefixed = inner.starts_with('-') || inner.starts_with('!');
  const bool needs_brackets =
      is_infix(node)
          ? !binds_clearly(node, parent, is_left)
          : is_prefixed && (parent == Operator::negate || (inner.starts_with('!') && parent < Operator::logical_and));
  return needs_brackets ? fmt::format("({})", inner) : inner;
}

std::string ExpressionWriter::unary(const Node& node) const {
  const Type& type = *node.type;
  if (!type.is(TypeKind::integer)) return fmt::format("{}{}", info(node.op).symbol, operand(node[0], node.op, false));
  if (node.op == Operator::negate) return fmt::format("rt::negate({}, {})", value(node[0]), symbols_.site(node.span));
  const std::string inverted = "~" + operand(node[0], node.op, false);
  return is_promoted(type) ? fmt::format("static_cast<{}>({})", spelling_.type(type), inverted) : inverted;
}

std::string ExpressionWriter::binary(const Node& node) const {
  const Type& type = *node[0].type;
  if (info(node.op).group != OperatorClass::comparison) {
    const bool is_call = checked_function(node.op, type) != nullptr || node.op == Operator::remainder;
    return operation(node, type, is_call ? value(node[0]) : operand(node[0], node.op, true), node[1]);
  }
  const std::string_view symbol = info(node.op).symbol;
  if (!type.is_scalar() || type.is(TypeKind::ref))
    return fmt::format("ebb::compare({}, {}) {} 0", value(node[0]), value(node[1]), symbol);
  return fmt::format("{} {} {}", operand(node[0], node.op, true, false), symbol,
                     operand(node[1], node.op, false, false));
}

std::string ExpressionWriter::operation(const Node& node, const Type& type, const std::string& left,
                                        const Node& right) const {
  if (const char* function = checked_function(node.op, type)) {
    return fmt::format("rt::{}({}, {}, {})", function, left, argument(right), symbols_.site(node.span));
  }
  if (node.op == Operator::remainder) return fmt::format("std::fmod({}, {})", left, value(right));
  const std::string infix = fmt::format("{} {} {}", left, info(node.op).symbol, operand(right, node.op, false));
  const bool narrows = info(node.op).group == OperatorClass::bitwise && is_promoted(type);
  return narrows ? fmt::format("static_cast<{}>({})", spelling_.type(type), infix) : infix;
}

std::string ExpressionWriter::cast(const Node& node) const {
  const std::string to = spelling_.type(*node.type);
  if (!cast_can_fault(*node[0].type, *node.type)) return fmt::format("static_cast<{}>({})", to, value(node[0]));
  return fmt::format("rt::convert<{}>({}, {})", to, value(node[0]), symbols_.site(node.span));
}

std::string ExpressionWriter::invocation(const Node& node, const std::string& journal,
                                         const std::string& receiver) const {
  if (node.is(NodeKind::builtin)) return builtin(node, journal, receiver);
  const Function& callee = symbols_.model.functions[node.id];
  std::vector<std::string> arguments{"cx"};
  if (callee.is_extern) arguments = {string_literal(callee.name), symbols_.site(node.span), spelling_.name(callee)};
  if (symbols_.input.plans[node.id].uses_journal) arguments.push_back(journal);
  if (callee.role == Function::Role::member) arguments.emplace_back("self");
  for (const Node& child : node.children) {
    arguments.push_back(&child == node.children.data() && !receiver.empty() ? receiver : argument(child));
  }
  if (symbols_.is_standard(callee.span)) arguments.push_back(symbols_.site(node.span));
  return fmt::format("{}({})", callee.is_extern ? "rt::call_host" : symbols_.forward[node.id],
                     fmt::join(arguments, ", "));
}

std::string ExpressionWriter::builtin(const Node& node, const std::string& journal, const std::string& receiver) const {
  const Builtin& called = *node.builtin;
  const bool is_standard = called.cpp_name.starts_with("std::");
  std::vector<std::string> arguments;
  if (called.has(Builtin::changes)) arguments.push_back(journal);
  for (const Node& child : node.children) {
    // The first argument settles a template's type.
    const bool is_first = &child == node.children.data();
    const bool is_kept = !is_first && called.has(Builtin::changes);
    arguments.push_back(is_first && !receiver.empty() ? receiver : is_kept ? copy(child) : text(child, is_first));
  }
  if (called.has(Builtin::faults)) arguments.push_back(symbols_.site(node.span));
  if (called.name == "is_empty") return operand(node[0], Operator::none, true) + ".empty()";
  return fmt::format("{}{}({})",
                     called.has(Builtin::draws) ? "cx.random()."
                     : is_standard              ? ""
                                                : "rt::",
                     called.cpp_name, fmt::join(arguments, ", "));
}

std::string ExpressionWriter::format_arguments(const Node& node) const {
  const bool has_zero = node.text.find('\0') != std::string::npos;
  std::string arguments = fmt::format(
      "{}, {}", symbols_.site(node.span),
      has_zero ? fmt::format("{{{}, {}}}", string_literal(node.text), node.text.size()) : string_literal(node.text));
  for (const Node& child : node.children) arguments += ", " + value(child);
  return arguments;
}

std::string ExpressionWriter::timer_arguments(const Node& node) const {
  return fmt::format("self.timers.{}, {}", symbols_.timer.at(&function_.entity->timers[node.id]),
                     node[0].present() ? argument(node[0]) : "{}");
}

const std::string& ExpressionWriter::timer_handler(const Node& node) const {
  return symbols_.handler[function_.entity->timers[node.id].handler];
}

}  // namespace ebb::compiler
