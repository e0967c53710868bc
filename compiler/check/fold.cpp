#include "check/fold.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <deque>
#include <map>

#include "ebb/detail/language/arithmetic.hpp"
#include "ebb/detail/language/math.hpp"

namespace ebb::compiler {
namespace {

// A struct that holds itself lets each constant be deeper than the last.
constexpr std::size_t value_depth_max = 400;
constexpr std::size_t text_bytes_for_each_value = 64;

struct Unfoldable {};

Integer wrapped(const Type& type, Integer value) {
  const Integer low = value & ((Integer{1} << type.bits) - 1);
  return low > type.greatest() ? low - (Integer{1} << type.bits) : low;
}

std::uint64_t wrapping_product(Integer a, Integer b) {
  return static_cast<std::uint64_t>(a) * static_cast<std::uint64_t>(b);
}

bool satisfies(Operator op, std::partial_ordering order) {
  switch (op) {
    case Operator::equal: return order == 0;
    case Operator::not_equal: return order != 0;
    case Operator::less: return order < 0;
    case Operator::less_equal: return order <= 0;
    case Operator::greater: return order > 0;
    default: return order >= 0;
  }
}

class Folder {
 public:
  Folder(const Model& model, Diagnostics& diagnostics, Budget& budget)
      : model_(model), diagnostics_(diagnostics), budget_(budget) {}

  Node fold(const Node& node) {
    switch (node.kind) {
      case NodeKind::literal: return node;
      case NodeKind::constant: return node.type->is_scalar() ? model_.constants[node.id].value : node;
      case NodeKind::record:
      case NodeKind::list:
      case NodeKind::repeat: {
        Node whole = node;
        for (Node& part : whole.children) part = fold(part);
        return whole;
      }
      case NodeKind::field:
      case NodeKind::element: return copy(selected(node), node.span);
      case NodeKind::unary: return unary(node, fold(node[0]));
      case NodeKind::binary: return binary(node);
      case NodeKind::cast: return cast(node, fold(node[0]));
      case NodeKind::builtin: return builtin(node);
      case NodeKind::conditional: {
        std::size_t arm = 0;
        while (arm + 1 < node.children.size() && fold(node[arm]).integer == 0) arm += 2;
        return fold(node[std::min(arm + 1, node.children.size() - 1)]);
      }
      case NodeKind::block: return node.children.size() == 1 ? fold(node[0]) : not_constant(node[0]);
      default: return not_constant(node);
    }
  }

  /// Folds, and looks through the names of constants.
  Node opened(const Node& node) { return copy(viewed(node), node.span); }

 private:
  [[noreturn]] Node not_constant(const Node& node) {
    diagnostics_.report(diag::not_constant, node.span);
    throw Unfoldable{};
  }
  [[noreturn]] void fault(const Node& node, const std::string& why) {
    diagnostics_.report(diag::bad_constant, node.span, why);
    throw Unfoldable{};
  }

  /// As `opened`, without copying a whole constant for the sake of a part.
  const Node& viewed(const Node& node) {
    const bool selects = node.is(NodeKind::field) || node.is(NodeKind::element);
    const Node* value = selects ? &selected(node) : &temporaries_.emplace_back(fold(node));
    for (; value->is(NodeKind::constant); value = &model_.constants[value->id].value) budget_.spend(1, node.span);
    return *value;
  }

  Node copy(const Node& value, Span use) {
    pay_for(value, use, 1);
    return value;
  }

  void pay_for(const Node& value, Span use, std::size_t depth) {
    if (depth > value_depth_max) diagnostics_.give_up(use, "the depth of this value", value_depth_max);
    budget_.spend(1 + value.text.size() / text_bytes_for_each_value, use);
    for (const Node& part : value.children) pay_for(part, use, depth + 1);
  }

  Node integer(const Node& node, Integer value) {
    if (node.type->is(TypeKind::integer) && !node.type->holds(value)) {
      fault(node, fmt::format("the result, {}, does not fit in {}", to_string(value), node.type->name()));
    }
    return make_literal(node.type, node.span, value);
  }

  // Rounding a double result again is exact for f32's basic operations, and is what its functions do at run time.
  static Node real(const Node& node, double value) {
    Node result{NodeKind::literal, node.type, node.span};
    result.real = node.type->bits == 32 ? static_cast<float>(value) : value;
    return result;
  }

  static Integer length(const Node& value) {
    if (value.is(NodeKind::repeat)) return value.integer;
    return value.is(NodeKind::literal) ? value.text.size() : value.children.size();
  }

  /// Of a field or element.
  const Node& selected(const Node& node) {
    if (node.is(NodeKind::field)) {
      const Node& record = viewed(node[0]);
      return record[static_cast<std::size_t>(std::find(record.order.begin(), record.order.end(), node.id) -
                                             record.order.begin())];
    }
    if (!node[0].type->is(TypeKind::array) && !node[0].type->is(TypeKind::list)) not_constant(node);
    const Node& sequence = viewed(node[0]);
    const Integer index = fold(node[1]).integer;
    if (index < 0 || index >= length(sequence)) fault(node, fmt::format("index {} is out of range", to_string(index)));
    return sequence[sequence.is(NodeKind::repeat) ? 0 : static_cast<std::size_t>(index)];
  }

  Node unary(const Node& node, const Node& a) {
    if (node.type->is(TypeKind::real)) return real(node, -a.real);
    if (node.op == Operator::negate) return integer(node, -a.integer);
    return integer(node, node.type->is(TypeKind::boolean) ? 1 - a.integer : wrapped(*node.type, ~a.integer));
  }

  Node binary(const Node& node) {
    const Node a = opened(node[0]);
    if (info(node.op).group == OperatorClass::logical) {
      return (a.integer != 0) == (node.op == Operator::logical_or) ? a : fold(node[1]);
    }
    const Node b = opened(node[1]);
    if (!a.is(NodeKind::literal)) not_constant(node);
    if (info(node.op).group == OperatorClass::comparison) {
      const std::partial_ordering order = a.type->is(TypeKind::real)     ? a.real <=> b.real
                                          : a.type->is(TypeKind::string) ? a.text <=> b.text
                                                                         : a.integer <=> b.integer;
      return integer(node, satisfies(node.op, order) ? 1 : 0);
    }
    if (!a.type->is(TypeKind::real)) return integer(node, integer_result(node, a.integer, b.integer));
    switch (node.op) {
      case Operator::add: return real(node, a.real + b.real);
      case Operator::subtract: return real(node, a.real - b.real);
      case Operator::multiply: return real(node, a.real * b.real);
      case Operator::divide: return real(node, a.real / b.real);
      default: return real(node, std::fmod(a.real, b.real));
    }
  }

  Integer integer_result(const Node& node, Integer a, Integer b) {
    if ((node.op == Operator::divide || node.op == Operator::remainder) && b == 0) fault(node, "division by zero");
    // NOLINTNEXTLINE(*-sign-comparison): 128 bits hold both.
    if (info(node.op).group == OperatorClass::shift && (b < 0 || b >= node.type->bits)) {
      fault(node, fmt::format("cannot shift a value of {} bits by {}", node.type->bits, to_string(b)));
    }
    switch (node.op) {
      case Operator::add: return a + b;
      case Operator::subtract: return a - b;
      case Operator::multiply:
        if (a > 0 && b > (Integer{1} << 126) / a) fault(node, "the result does not fit in " + node.type->name());
        return a * b;
      case Operator::divide: return a / b;
      case Operator::remainder: return a - integer(node, a / b).integer * b;
      case Operator::shift_left: return wrapped(*node.type, a << b);
      case Operator::shift_right: return a >> b;
      case Operator::bit_and: return a & b;
      case Operator::bit_xor: return a ^ b;
      default: return a | b;
    }
  }

  Node cast(const Node& node, const Node& a) {
    const bool from_real = a.type->is(TypeKind::real);
    if (node.type->is(TypeKind::real)) {
      if (!from_real)
        return real(node, node.type->bits == 32 ? static_cast<float>(a.integer) : static_cast<double>(a.integer));
      if (node.type->bits == 64 || detail::fits<float>(a.real)) return real(node, a.real);
    } else if (node.type->is(TypeKind::enumeration)) {
      // NOLINTNEXTLINE(*-sign-comparison): 128 bits hold both.
      if (a.integer >= 0 && a.integer < node.type->enumeration->values.size()) return integer(node, a.integer);
    } else if (!from_real || std::fabs(a.real) < 0x1p100) {
      return integer(node, from_real ? static_cast<Integer>(a.real) : a.integer);
    }
    fault(node, "the value does not fit in " + node.type->name());
  }

  Node builtin(const Node& node) {
    const std::string_view name = node.builtin->name;
    if (name == "len")
      return integer(node, node[0].type->is(TypeKind::set) ? not_constant(node).integer : length(viewed(node[0])));
    if (node.builtin->has(Builtin::draws) || !node.builtin->receivers.empty()) not_constant(node);
    const Node a = fold(node[0]);
    const Node b = node.children.size() > 1 ? fold(node[1]) : a;
    if (node.type->is(TypeKind::real)) return real(node, real_function(name)(a.real, b.real));
    if (name == "min") return integer(node, std::min(a.integer, b.integer));
    if (name == "max") return integer(node, std::max(a.integer, b.integer));
    if (name == "abs") return integer(node, std::max(a.integer, -a.integer));
    if (name == "wrapping_mul") return integer(node, wrapped(*node.type, wrapping_product(a.integer, b.integer)));
    return integer(node, wrapped(*node.type, name == "wrapping_add" ? a.integer + b.integer : a.integer - b.integer));
  }

  using RealFunction = double (*)(double, double);
  static RealFunction real_function(std::string_view name) {
    static const std::map<std::string_view, RealFunction> functions{
        {"min", [](double a, double b) { return detail::min(a, b); }},
        {"max", [](double a, double b) { return detail::max(a, b); }},
        {"pow", [](double a, double b) { return detail::pow(a, b); }},
        {"abs", [](double a, double) { return std::fabs(a); }},
        {"floor", [](double a, double) { return std::floor(a); }},
        {"ceil", [](double a, double) { return std::ceil(a); }},
        {"round", [](double a, double) { return std::round(a); }},
        {"sqrt", [](double a, double) { return std::sqrt(a); }},
        {"exp", [](double a, double) { return detail::exp(a); }},
        {"log", [](double a, double) { return detail::log(a); }},
        {"sin", [](double a, double) { return detail::sin(a); }},
        {"cos", [](double a, double) { return detail::cos(a); }},
    };
    return functions.at(name);
  }

  const Model& model_;
  Diagnostics& diagnostics_;
  Budget& budget_;
  std::deque<Node> temporaries_;
};

Node fold_by(Node (Folder::*rule)(const Node&), const Node& expression, const Model& model, Diagnostics& diagnostics,
             Budget& budget) {
  Node failure{NodeKind::nothing, model.types.error, expression.span};
  if (any_node(expression, [](const Node& node) { return node.failed(); })) return failure;
  try {
    return (Folder(model, diagnostics, budget).*rule)(expression);
  } catch (const Unfoldable&) {
    return failure;
  }
}

}  // namespace

Node fold(const Node& expression, const Model& model, Diagnostics& diagnostics, Budget& budget) {
  return fold_by(&Folder::fold, expression, model, diagnostics, budget);
}

Node fold_open(const Node& expression, const Model& model, Diagnostics& diagnostics, Budget& budget) {
  return fold_by(&Folder::opened, expression, model, diagnostics, budget);
}

}  // namespace ebb::compiler
