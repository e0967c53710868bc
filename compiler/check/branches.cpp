// `if` and `match`, which both become a chain of conditions.
#include <algorithm>

#include <fmt/format.h>

#include "check/body.hpp"
#include "check/fold.hpp"

namespace ebb::compiler {
namespace {

/// The values that a match's arms have named so far.
class Coverage {
 public:
  explicit Coverage(const Type& type) : type_(type) {}

  /// Returns whether it is new.
  bool add(const Node& literal) { return !complete() && seen_.emplace(literal.integer, literal.text).second; }
  bool add_wildcard() { return !std::exchange(has_wildcard_, true); }

  [[nodiscard]] bool complete() const {
    if (has_wildcard_) return true;
    if (type_.is(TypeKind::integer)) return seen_.size() == type_.greatest() - type_.least() + 1;
    if (type_.is(TypeKind::enumeration)) return seen_.size() == type_.enumeration->values.size();
    return type_.is(TypeKind::boolean) && seen_.size() == 2;
  }

  [[nodiscard]] std::string missing() const {
    if (type_.is(TypeKind::boolean)) return seen_.contains({0, ""}) ? "true" : "false";
    if (!type_.is(TypeKind::enumeration)) return fmt::format("every {}", type_.name());
    std::vector<std::string> names;
    for (std::size_t i = 0; i < type_.enumeration->values.size(); ++i) {
      if (!seen_.contains({i, ""}))
        names.push_back(fmt::format("{}.{}", type_.name(), type_.enumeration->values[i].name));
    }
    return fmt::format("{}", fmt::join(names, ", "));
  }

 private:
  const Type& type_;
  std::set<std::pair<Integer, std::string>> seen_;
  bool has_wildcard_ = false;
};

// Balanced, so that a long list of patterns makes a shallow tree.
Node any_of(std::span<Node> tests) {
  if (tests.size() == 1) return std::move(tests.front());
  const Type* type = tests.front().type;
  const Span span = tests.front().span;
  const std::size_t half = (tests.size() + 1) / 2;
  return with_op(Operator::logical_or,
                 make_node(NodeKind::binary, type, span, any_of(tests.first(half)), any_of(tests.subspan(half))));
}

}  // namespace

/// An arm without a condition is the `else`.
Node BodyChecker::join_arms(const Syntax& syntax, std::vector<Node> conditions, const Type* hint, bool wants_value) {
  const Group group = arms(syntax);
  const bool has_else = group.size() > conditions.size();
  std::vector<Node> blocks;
  if (wants_value && has_else) {
    blocks = unify(group, hint, &BodyChecker::value_block);
  } else {
    for (const Syntax* arm : group) blocks.push_back(block(*arm, nullptr, wants_value));
    // Without an `else` the whole has no value, so one in an arm is only evaluated.
    for (Node& arm : blocks) {
      if (arm.type->has_values())
        arm = make_node(NodeKind::block, types_.unit, syntax.span, std::move(arm), nothing(syntax.span));
    }
  }
  if (!has_else) blocks.push_back(nothing(syntax.span));
  Node node{NodeKind::conditional, common_type(blocks), syntax.span};
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if (i < conditions.size()) node.children.push_back(std::move(conditions[i]));
    node.children.push_back(std::move(blocks[i]));
  }
  return node;
}

Node BodyChecker::conditional(const Syntax& syntax, const Type* hint, bool wants_value) {
  std::vector<Node> conditions;
  for (std::size_t i = 0; i + 1 < syntax.children.size(); i += 2)
    conditions.push_back(expect(syntax[i], types_.boolean));
  return join_arms(syntax, std::move(conditions), hint, wants_value);
}

Node BodyChecker::match(const Syntax& syntax, const Type* hint, bool wants_value) {
  Node subject = value(syntax[0]);
  const Type* type = subject.type;
  if (!subject.failed() && !type->is(TypeKind::string) &&
      (!type->is_scalar() || type->is(TypeKind::real) || type->is(TypeKind::ref))) {
    diagnostics_.report(diag::type_mismatch, syntax[0].span, "an enum, integer, bool or string", type->name());
    type = types_.error;
  }
  function_.locals.push_back({{"matched", "", syntax[0].span}, type, Local::Role::let});
  const Node matched = with_id(function_.locals.size() - 1, {NodeKind::local, type, syntax[0].span});

  Coverage coverage(*type);
  bool failed = type == types_.error;
  std::vector<Node> conditions;
  for (const Syntax* arm : operands(syntax, 1)) {
    std::vector<Node> tests;
    for (std::size_t i = 0; i + 1 < arm->children.size(); ++i) {
      Node pattern = fold_open(expect((*arm)[i], type), globals_.model, diagnostics_, globals_.constant_budget);
      failed |= pattern.failed();
      if (!pattern.failed() && !coverage.add(pattern)) diagnostics_.report(diag::unreachable_arm, (*arm)[i].span);
      tests.push_back(with_op(
          Operator::equal, make_node(NodeKind::binary, types_.boolean, (*arm)[i].span, matched, std::move(pattern))));
    }
    if (tests.empty() && !coverage.add_wildcard()) diagnostics_.report(diag::unreachable_arm, arm->name);
    conditions.push_back(tests.empty() ? make_literal(types_.boolean, arm->name, 1) : any_of(tests));
  }
  if (!failed && !coverage.complete()) {
    diagnostics_.report(diag::not_exhaustive, syntax.name.through(syntax[0].span), coverage.missing())
        .note("'_ => { }' covers all the rest");
  }
  if (conditions.empty()) return failure(syntax.span);
  conditions.pop_back();  // The last arm takes whatever is left.

  Node chain = join_arms(syntax, std::move(conditions), hint, wants_value);
  const Type* result = chain.type;
  Node node = make_node(NodeKind::block, result, syntax.span,
                        with_id(matched.id, make_node(NodeKind::let, types_.unit, syntax[0].span, std::move(subject))),
                        std::move(chain));
  if (!result->has_values()) node.children.push_back(nothing(syntax.span));
  return node;
}

}  // namespace ebb::compiler
