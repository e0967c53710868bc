#include "analyse/bounds.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace ebb::compiler {
namespace {

using detail::Interval;

const IntervalOperation& operation_named(std::string_view name) {
  namespace in = detail::intervals;
  static constexpr std::array<IntervalOperation, 18> all{{{"either", in::either},
                                                          {"sum", in::sum},
                                                          {"difference", in::difference},
                                                          {"product", in::product},
                                                          {"quotient", in::quotient},
                                                          {"lesser", in::lesser},
                                                          {"greater", in::greater},
                                                          {"power", in::power},
                                                          {"between", in::between},
                                                          {"later", in::later},
                                                          {"magnitude", in::magnitude},
                                                          {"root", in::root},
                                                          {"exponent", in::exponent},
                                                          {"floor", in::floor},
                                                          {"ceil", in::ceil},
                                                          {"round", in::round},
                                                          {"whole", in::whole},
                                                          {"single", in::single}}};
  return *std::ranges::find(all, name, &IntervalOperation::name);
}

/// Adds the numbers at the end of these steps in a folded constant. Returns false if it cannot follow them.
bool add_numbers(const Node& value, std::span<const std::size_t> steps, const Model& model, Interval& found) {
  if (value.is(NodeKind::constant)) return add_numbers(model.constants[value.id].value, steps, model, found);
  if (steps.empty()) {
    if (value.is(NodeKind::literal)) found = detail::intervals::either(found, interval_of(value));
    return value.is(NodeKind::literal);
  }
  if (value.is(NodeKind::record)) {
    const auto written = std::ranges::find(value.order, steps.front());
    return written != value.order.end() &&
           add_numbers(value[static_cast<std::size_t>(written - value.order.begin())], steps.subspan(1), model, found);
  }
  return (value.is(NodeKind::list) || value.is(NodeKind::repeat)) &&
         std::ranges::all_of(value.children,
                             [&](const Node& one) { return add_numbers(one, steps.subspan(1), model, found); });
}

}  // namespace

Interval interval_of(const Node& literal) {
  Interval interval = Interval::none();
  if (literal.type->is(TypeKind::real)) {
    interval.add(literal.real);
    return interval.closed();
  }
  interval.add(static_cast<double>(literal.integer));
  return detail::intervals::whole(interval);
}

Bounds::Id Bounds::constant(Interval interval) {
  const auto [place, is_new] = constants_.try_emplace({interval.low, interval.high, interval.can_be_nan}, all_.size());
  if (is_new) all_.push_back({Interval{interval.low + 0.0, interval.high + 0.0, interval.can_be_nan}});
  return place->second;
}

Bounds::Id Bounds::of_type(const Type& type) {
  if (type.is(TypeKind::boolean)) return constant({0, 1});
  if (!type.is(TypeKind::integer)) return constant(Interval::any());
  return constant({static_cast<double>(type.least()), static_cast<double>(type.greatest())});
}

Bounds::Id Bounds::of_data(const FixedData& data, const Model& model) {
  if (const auto known = data_.find(data); known != data_.end()) return known->second;
  Interval found = Interval::none();
  const bool is_constant = data.root == NodeKind::constant;
  const bool is_known = (is_constant || data.root == NodeKind::param) &&
                        add_numbers(is_constant ? model.constants[data.id].value : model.param_defaults[data.id],
                                    data.steps, model, found);
  if (is_constant) return data_[data] = constant(is_known ? found.closed() : Interval::any());
  all_.push_back({is_known ? std::optional(found.closed()) : std::nullopt, data});
  return data_[data] = all_.size() - 1;
}

Bounds::Id Bounds::apply(std::string_view operation, std::vector<Id> operands) {
  const IntervalOperation& chosen = operation_named(operation);
  if (operation == "either" && operands[0] == operands[1]) return operands[0];
  const auto& [a, b] = std::pair(all_[operands.front()].usual, all_[operands.back()].usual);
  const std::optional<Interval> usual = a && b ? std::optional(chosen.apply(*a, *b)) : std::nullopt;
  if (std::ranges::all_of(operands, [&](Id id) { return is_constant(id); })) return constant(*usual);
  const auto [place, is_new] = results_.try_emplace({chosen.name, operands}, all_.size());
  if (is_new) all_.push_back({usual, {}, &chosen, std::move(operands)});
  return place->second;
}

void Bounds::gather(Id id, std::set<Id>& parts) const {
  for (std::vector<Id> todo{id}; !todo.empty();) {
    const Id next = todo.back();
    todo.pop_back();
    if (parts.insert(next).second) todo.insert(todo.end(), all_[next].operands.begin(), all_[next].operands.end());
  }
}

}  // namespace ebb::compiler
