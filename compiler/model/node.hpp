// Checked code: every name is resolved and every expression has a type.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "model/builtins.hpp"
#include "model/type.hpp"
#include "parse/operators.hpp"
#include "source/sources.hpp"

namespace ebb::compiler {

/// The comments say what `id` indexes, then give the children in the order of evaluation.
enum class NodeKind : std::uint8_t {
  nothing,  ///< Stands for an absent child, or for a mistake if its type is `error`.
  literal,
  default_value,
  constant,  ///< Model::constants
  param,     ///< Model::params' fields
  shared,    ///< Model::shared's fields
  local,     ///< Function::locals
  owner,     ///< The running entity's state, or the struct whose method this is.
  now,
  own_index,
  own_ref,
  count,  ///< Model::entities

  field,       ///< The record's fields; record
  element,     ///< container, index or key
  unary,       ///< operand
  binary,      ///< left, right
  cast,        ///< value
  make_ref,    ///< index, or nothing for a single entity
  ref_index,   ///< ref
  record,      ///< values as written; `order` gives each one's field
  list,        ///< elements...
  repeat,      ///< element; the count is `integer`
  builtin,     ///< receiver if any, arguments...
  call,        ///< Model::functions; receiver if any, arguments...
  format,      ///< arguments...; the pattern is `text`
  is_pending,  ///< Entity::timers; key
  select,      ///< condition, value, other value; made by sequencing
  /// (condition, block)..., else block. The blocks give values unless its type is `unit`.
  conditional,
  /// statements..., value
  block,

  let,        ///< Function::locals; value
  assign,     ///< value, place
  loop,       ///< condition, block
  for_range,  ///< Function::locals; first, bound, block
  for_each,   ///< Function::locals, and the next for a map's value; container, block
  break_loop,
  continue_loop,
  return_value,   ///< value
  send,           ///< Model::handlers; event, target, time
  subscribe,      ///< Model::handlers; publisher, delay
  publish,        ///< event
  schedule,       ///< Entity::timers; key, time
  cancel,         ///< Entity::timers; key
  emit,           ///< row
  record_sample,  ///< Model::stats; value
  print,          ///< as `format`
  fault,          ///< as `format`
  stop,
  approximate,    ///< whether it is allowed
  require,        ///< Model::params' fields; condition
  set_shared,     ///< Model::shared's fields; value
  set_count,      ///< Model::entities; count
  set_until,      ///< time
  set_lookahead,  ///< Model::lookaheads; delay
};

struct Node {
  NodeKind kind = NodeKind::nothing;
  const Type* type = nullptr;
  Span span;
  std::vector<Node> children = {};
  std::size_t id = 0;
  Operator op = Operator::none;
  /// The time of a `send` or `schedule` is not a delay.
  bool is_absolute = false;
  const Builtin* builtin = nullptr;
  /// An integer, boolean or enumerator.
  Integer integer = 0;
  double real = 0;
  std::string text = {};
  std::vector<std::size_t> order = {};

  [[nodiscard]] bool is(NodeKind other) const { return kind == other; }
  [[nodiscard]] bool present() const { return kind != NodeKind::nothing; }
  [[nodiscard]] bool failed() const { return type->is(TypeKind::error); }
  const Node& operator[](std::size_t i) const { return children[i]; }
  Node& operator[](std::size_t i) { return children[i]; }

  /// What remains without the fields and elements that this selects.
  [[nodiscard]] const Node& root() const {
    return is(NodeKind::field) || is(NodeKind::element) ? children[0].root() : *this;
  }
};

/// Unlike an initialiser list, this moves the children.
template <class... Children>
Node make_node(NodeKind kind, const Type* type, Span span, Children... children) {
  Node node{kind, type, span};
  (node.children.push_back(std::move(children)), ...);
  return node;
}

inline Node with_id(std::size_t id, Node node) {
  node.id = id;
  return node;
}

inline Node with_op(Operator op, Node node) {
  node.op = op;
  return node;
}

inline Node make_literal(const Type* type, Span span, Integer value) {
  Node node{NodeKind::literal, type, span};
  node.integer = value;
  return node;
}

inline bool is_loop(const Node& node) {
  return node.is(NodeKind::loop) || node.is(NodeKind::for_range) || node.is(NodeKind::for_each);
}

/// Visits parents before their children.
template <class Visit>
void walk(const Node& node, const Visit& visit) {
  visit(node);
  for (const Node& child : node.children) walk(child, visit);
}

template <class Test>
bool any_node(const Node& node, const Test& test) {
  return test(node) || std::any_of(node.children.begin(), node.children.end(),
                                   [&](const Node& child) { return any_node(child, test); });
}

}  // namespace ebb::compiler
