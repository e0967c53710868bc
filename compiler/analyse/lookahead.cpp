#include "analyse/lookahead.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <map>
#include <set>

#include "model/builtins.hpp"
#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

/// What is known of an expression.
struct Knowledge {
  std::optional<Bounds::Id> bound = {};
  /// For a time, how far after now it is.
  std::optional<Bounds::Id> after_now = {};
  std::optional<FixedData> data = {};
  bool is_self = false;
};

class DelayReader {
 public:
  explicit DelayReader(const Model& model) : model_(model), changed_(model.functions.size()) {}

  Lookahead run() && {
    for (const Handler& handler : model_.handlers) read_blindly(handler.function);
    for (; !unread_.empty(); unread_.pop_front()) call(unread_.front(), {}, {});
    for (const Function& function : model_.functions) {
      walk(function.body, [&](const Node& node) {
        if (node.is(NodeKind::subscribe))
          channel(node[0].type->entity, function.entity).subscriptions.push_back(node.span);
      });
    }
    for (auto& [ends, one] : channels_) {
      for (std::size_t id = 0; id < model_.lookaheads.size(); ++id) {
        if (model_.lookaheads[id].covers(one.from, one.to)) one.declarations.push_back(id);
      }
      result_.channels.push_back(std::move(one));
    }
    return std::move(result_);
  }

 private:
  // Following a call costs as much as its body, so a deep or wide tree of calls is cut short.
  static constexpr std::size_t depth_max = 6;
  static constexpr std::size_t nodes_max = 200'000;

  struct Frame {
    std::size_t id;
    const Function& function;
    Knowledge owner;
    std::vector<Knowledge> locals;
    std::optional<Knowledge> result = {};
  };

  Channel& channel(const Entity* from, const Entity* to) {
    return channels_.try_emplace({from->id, to->id}, Channel{from, to}).first->second;
  }

  /// Has it read once, knowing nothing of its arguments.
  void read_blindly(std::size_t function) {
    if (queued_.insert(function).second) unread_.push_back(function);
  }

  bool is_steady(const Frame& frame, std::size_t local) {
    std::optional<std::set<std::size_t>>& changed = changed_[frame.id];
    if (!changed) {
      changed.emplace();
      walk(frame.function.body, [&](const Node& node) {
        for (const Path& path : writes_of(node, model_)) changed->insert(path.root);
      });
    }
    return !changed->contains(local);
  }

  Knowledge call(std::size_t id, Knowledge owner, std::vector<Knowledge> arguments) {
    const Function& function = model_.functions[id];
    arguments.resize(function.locals.size());
    Frame frame{id, function, function.effects.writes.empty() ? std::move(owner) : Knowledge{}, std::move(arguments)};
    ++depth_;
    give_back(read(function.body, frame), function.body, frame);
    --depth_;
    return function.is_extern ? Knowledge{} : frame.result.value_or(Knowledge{});
  }

  Knowledge either(const Knowledge& a, const Knowledge& b) {
    const auto hull = [&](auto x, auto y) {
      return x && y ? std::optional(bounds().apply("either", {*x, *y})) : std::nullopt;
    };
    return {hull(a.bound, b.bound), hull(a.after_now, b.after_now), a.data == b.data ? a.data : std::nullopt,
            a.is_self && b.is_self};
  }

  void merge(std::optional<Knowledge>& all, const Knowledge& one) { all = all ? either(*all, one) : one; }

  void give_back(const Knowledge& value, const Node& node, Frame& frame) {
    if (node.type->has_values()) merge(frame.result, value);
  }

  Bounds& bounds() { return result_.bounds; }

  static Knowledge part(const Knowledge& whole, std::size_t step) {
    if (!whole.data) return {};
    Knowledge result{.data = whole.data};
    result.data->steps.push_back(step);
    return result;
  }

  /// Every number gets a bound.
  Knowledge read(const Node& node, Frame& frame) {
    ++nodes_;
    Knowledge value = read_node(node, frame);
    if (!node.type->is_number() || value.bound) return value;
    value.bound = value.data ? fitted(bounds().of_data(*value.data, model_), *node.type) : bounds().of_type(*node.type);
    return value;
  }

  Bounds::Id fitted(Bounds::Id bound, const Type& type) {
    if (type.is(TypeKind::real)) return type.bits == 32 ? bounds().apply("single", {bound}) : bound;
    const Bounds::Id whole = bounds().apply("whole", {bound});
    return type.is_signed ? whole : bounds().apply("greater", {whole, bounds().constant({0, 0})});
  }

  Knowledge read_node(const Node& node, Frame& frame) {
    if (node.is(NodeKind::for_each) || node.is(NodeKind::for_range)) return read_loop(node, frame);
    std::vector<Knowledge> parts;
    parts.reserve(node.children.size());
    for (const Node& child : node.children) parts.push_back(read(child, frame));
    switch (node.kind) {
      case NodeKind::literal:
        return node.type->is_number() ? Knowledge{bounds().constant(interval_of(node))} : Knowledge{};
      case NodeKind::constant:
      case NodeKind::param:
      case NodeKind::shared:
      case NodeKind::count: return {.data = FixedData{node.kind, node.id}};
      case NodeKind::local: return is_steady(frame, node.id) ? frame.locals[node.id] : Knowledge{};
      case NodeKind::owner: return frame.owner;
      case NodeKind::now:
        return {bounds().constant({0, std::numeric_limits<double>::max()}), bounds().constant({0, 0})};
      case NodeKind::own_ref: return {.is_self = true};
      case NodeKind::field: return part(parts[0], node.id);
      case NodeKind::element: return node[0].type->is(TypeKind::map) ? Knowledge{} : part(parts[0], Path::any_element);
      case NodeKind::unary:
      case NodeKind::binary:
      case NodeKind::cast: return node.type->is_number() ? read_operator(node, parts) : Knowledge{};
      case NodeKind::builtin: return node.type->is_number() ? read_builtin(node, parts) : Knowledge{};
      case NodeKind::call: return read_call(node, std::move(parts));
      case NodeKind::conditional: return read_branches(node, parts);
      case NodeKind::block: return parts.empty() ? Knowledge{} : parts.back();
      case NodeKind::let: frame.locals[node.id] = parts[0]; break;
      case NodeKind::return_value: give_back(parts[0], node[0], frame); break;
      case NodeKind::send: add_send(node, parts, frame); break;
      case NodeKind::stop: result_.stop = result_.stop.value_or(node.span); break;
      default: break;
    }
    return {};
  }

  Knowledge read_loop(const Node& node, Frame& frame) {
    const Knowledge first = read(node[0], frame);
    if (node.is(NodeKind::for_range)) {
      const Knowledge last = read(node[1], frame);
      if (first.bound && last.bound) frame.locals[node.id] = {bounds().apply("between", {*first.bound, *last.bound})};
    } else if (node[0].type->is(TypeKind::list) || node[0].type->is(TypeKind::array)) {
      frame.locals[node.id] = part(first, Path::any_element);
    }
    read(node.children.back(), frame);
    return {};
  }

  Knowledge read_branches(const Node& node, const std::vector<Knowledge>& parts) {
    std::optional<Knowledge> all;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if ((i % 2 == 1 || i + 1 == parts.size()) && node[i].type->has_values()) merge(all, parts[i]);
    }
    return all.value_or(Knowledge{});
  }

  Knowledge read_operator(const Node& node, const std::vector<Knowledge>& parts) {
    if (node.is(NodeKind::cast)) return {fitted(parts[0].bound.value_or(bounds().of_type(*node[0].type)), *node.type)};
    static const std::map<Operator, std::string_view> names{{Operator::add, "sum"},
                                                            {Operator::subtract, "difference"},
                                                            {Operator::negate, "difference"},
                                                            {Operator::multiply, "product"},
                                                            {Operator::divide, "quotient"}};
    const auto name = names.find(node.op);
    const Knowledge left = parts.size() == 1 ? Knowledge{bounds().constant({0, 0})} : parts.front();
    const Knowledge& right = parts.back();
    if (name == names.end() || !left.bound || !right.bound) return {};
    Knowledge result{fitted(bounds().apply(name->second, {*left.bound, *right.bound}), *node.type)};
    if (node.op == Operator::add && (left.after_now || right.after_now)) {
      result.after_now = bounds().apply(
          "later", {left.after_now ? *left.after_now : *right.after_now, left.after_now ? *right.bound : *left.bound});
    }
    return result;
  }

  Knowledge read_builtin(const Node& node, const std::vector<Knowledge>& parts) {
    static const std::map<std::string_view, std::string_view> names{
        {"min", "lesser"},          {"max", "greater"},   {"pow", "power"},  {"uniform", "between"},
        {"uniform_int", "between"}, {"abs", "magnitude"}, {"sqrt", "root"},  {"exp", "exponent"},
        {"floor", "floor"},         {"ceil", "ceil"},     {"round", "round"}};
    if (node.builtin->name == "random") return {bounds().constant({0, 1})};
    // No draw is over 37 times its mean.
    if (node.builtin->name == "exponential" && parts[0].bound)
      return {bounds().apply("between", {bounds().constant({0, 0}),
                                         bounds().apply("product", {*parts[0].bound, bounds().constant({64, 64})})})};
    const auto name = names.find(node.builtin->name);
    if (name == names.end() || !parts.front().bound || !parts.back().bound) return {};
    std::vector<Bounds::Id> operands{*parts.front().bound};
    if (parts.size() > 1) operands.push_back(*parts.back().bound);
    Knowledge result{fitted(bounds().apply(name->second, std::move(operands)), *node.type)};
    if (node.builtin->name == "max" && (parts[0].after_now || parts[1].after_now)) {
      const Bounds::Id any = bounds().constant(detail::Interval::any());
      result.after_now =
          bounds().apply("greater", {parts[0].after_now.value_or(any), parts[1].after_now.value_or(any)});
    }
    return result;
  }

  Knowledge read_call(const Node& node, std::vector<Knowledge> arguments) {
    const Function& callee = model_.functions[node.id];
    const bool sends = callee.effects.has(Effects::sends);
    if (!sends && !node.type->is_number() && !node.type->is(TypeKind::record) && !node.type->has_elements()) return {};
    if (callee.is_recursive || depth_ >= depth_max || nodes_ > nodes_max) {
      if (sends) read_blindly(node.id);
      return {};
    }
    Knowledge owner;
    if (callee.role == Function::Role::method) {
      owner = std::move(arguments.front());
      arguments.erase(arguments.begin());
    }
    return call(node.id, std::move(owner), std::move(arguments));
  }

  void add_send(const Node& node, const std::vector<Knowledge>& parts, const Frame& frame) {
    if (parts[1].is_self) return;
    const Bounds::Id delay =
        (node.is_absolute ? parts[2].after_now : parts[2].bound).value_or(bounds().constant(detail::Interval::any()));
    std::vector<Channel::Send>& sends = channel(frame.function.entity, model_.handlers[node.id].entity).sends;
    const auto [place, is_new] = send_places_.try_emplace(&node, sends.size());
    if (is_new) sends.push_back({node.span, delay});
    sends[place->second].delay = bounds().apply("either", {sends[place->second].delay, delay});
  }

  const Model& model_;
  Lookahead result_;
  std::map<std::pair<std::size_t, std::size_t>, Channel> channels_;
  std::map<const Node*, std::size_t> send_places_;
  /// By function, the locals that it changes.
  std::vector<std::optional<std::set<std::size_t>>> changed_;
  std::set<std::size_t> queued_;
  std::deque<std::size_t> unread_;
  std::size_t depth_ = 0;
  std::size_t nodes_ = 0;
};

}  // namespace

std::optional<std::size_t> Lookahead::channel(const Entity* from, const Entity* to) const {
  const auto ends = [](const Channel& one) { return std::pair(one.from->id, one.to->id); };
  const auto found = std::ranges::lower_bound(channels, std::pair(from->id, to->id), {}, ends);
  if (found == channels.end() || found->from != from || found->to != to) return std::nullopt;
  return static_cast<std::size_t>(found - channels.begin());
}

Lookahead infer_lookahead(const Model& model) { return DelayReader(model).run(); }

}  // namespace ebb::compiler
