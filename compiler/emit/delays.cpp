#include "emit/delays.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "emit/text.hpp"

namespace ebb::compiler {
namespace {

std::string end_text(double value) {
  return std::isinf(value) ? fmt::format("{}rt::Interval::infinity", value < 0 ? "-" : "") : real_literal(value, 64);
}

std::string bound_text(const Bounds& bounds, Bounds::Id id) {
  if (!bounds.is_constant(id)) return fmt::format("bound_{}", id);
  const detail::Interval interval = *bounds[id].usual;
  if (interval == detail::Interval::any()) return "rt::Interval::any()";
  return fmt::format("{{{}, {}{}}}", end_text(interval.low), end_text(interval.high),
                     interval.can_be_nan ? ", true" : "");
}

const Field& field_of(const FixedData& data, const Model& model) {
  return (data.root == NodeKind::param ? model.params : model.shared).fields[data.id];
}

void write_data_bound(Writer& out, const Symbols& symbols, Bounds::Id id, const FixedData& data) {
  const Model& model = symbols.model;
  std::string loops;
  std::string place = data.root == NodeKind::count
                          ? fmt::format("cx.count<{}>()", symbols.spelling.name(model.entities[data.id]))
                      : data.root == NodeKind::param ? "cx.params." + Spelling::field(model.params, data.id)
                                                     : "cx.shared." + symbols.shared[data.id];
  const Type* type = data.root == NodeKind::count ? nullptr : field_of(data, model).type;
  for (std::size_t depth = 0; const std::size_t step : data.steps) {
    if (step == Path::any_element) {
      loops += fmt::format("for (const auto& item_{} : {}) ", depth, place);
      place = fmt::format("item_{}", depth++);
      type = type->element;
    } else {
      place += "." + Spelling::field(*type->record, step);
      type = type->record->fields[step].type;
    }
  }
  out.line("rt::Interval bound_{} = rt::Interval::none();", id);
  out.line("{}bound_{}.add(static_cast<double>({}));", loops, id, place);
  if (!loops.empty()) out.line("bound_{0} = bound_{0}.closed();", id);
}

/// Such as `at least 0.5, with the default for gap`.
std::string least_text(const Analysed& input, Bounds::Id id) {
  const Bounds& bounds = input.lookahead.bounds;
  std::set<Bounds::Id> parts;
  bounds.gather(id, parts);
  std::set<std::string> names;
  for (const Bounds::Id part : parts) {
    const std::optional<FixedData>& data = bounds[part].data;
    if (data)
      names.insert(data->root == NodeKind::count ? input.model.entities[data->id].name + ".count"
                                                 : field_of(*data, input.model).name);
  }
  if (!bounds[id].usual) return fmt::format("worked out from {} when the run starts", fmt::join(names, ", "));
  const std::string least =
      bounds[id].usual->low > 0 ? fmt::format("at least {}", bounds[id].usual->low) : "no least delay is known";
  return names.empty() ? least : fmt::format("{}, with the default {}", least, fmt::join(names, ", "));
}

std::string channel_text(const Channel& channel, const Bounds& bounds) {
  double least = detail::Interval::infinity;
  bool is_open = !channel.subscriptions.empty();
  bool is_constant = true;
  for (const Channel::Send& send : channel.sends) {
    is_open |= !bounds[send.delay].usual;
    is_constant &= bounds.is_constant(send.delay);
    if (bounds[send.delay].usual) least = std::min(least, bounds[send.delay].usual->low);
  }
  if (least <= 0 && !channel.declarations.empty()) return "as declared";
  const std::string text = least <= 0 ? "none" : is_open ? "known when the run starts" : fmt::format("{}", least);
  return text + (is_constant || (is_open && least > 0) ? "" : " by default") +
         (channel.declarations.empty() ? "" : ", or as declared if that is more");
}

}  // namespace

void write_delay_bounds(Writer& out, const Symbols& symbols) {
  const Lookahead& lookahead = symbols.input.lookahead;
  const Bounds& bounds = lookahead.bounds;
  std::set<Bounds::Id> used;
  for (const Channel& channel : lookahead.channels) {
    for (const Channel::Send& send : channel.sends) bounds.gather(send.delay, used);
  }
  out.open("void Code::bound_delays([[maybe_unused]] Context& cx, [[maybe_unused]] rt::Setup& setup)");
  for (const Bounds::Id id : used) {
    if (bounds[id].data) write_data_bound(out, symbols, id, *bounds[id].data);
    if (bounds[id].operation == nullptr) continue;
    std::vector<std::string> operands(bounds[id].operands.size());
    std::ranges::transform(bounds[id].operands, operands.begin(),
                           [&](Bounds::Id one) { return bound_text(bounds, one); });
    out.line("const rt::Interval bound_{} = rt::intervals::{}({});", id, bounds[id].operation->name,
             fmt::join(operands, ", "));
  }
  for (std::size_t id = 0; id < lookahead.channels.size(); ++id) {
    for (const Channel::Send& send : lookahead.channels[id].sends)
      out.line("setup.bound_send({}, {}, {});", id, bound_text(bounds, send.delay), symbols.site(send.span));
  }
  if (lookahead.stop) out.line("setup.note_stop({});", symbols.site(*lookahead.stop));
  out.close();
}

void explain_lookahead(Writer& out, const Analysed& input) {
  const Lookahead& lookahead = input.lookahead;
  const auto line_of = [&](Span span) {
    return fmt::format("line {}: {}", input.sources.position(span.begin).line,
                       excerpt({span.begin, span.end - (span.text().ends_with(';') ? 1 : 0)}));
  };
  if (lookahead.channels.empty()) out.line("lookahead: unlimited, since no entity sends to another");
  for (const Channel& channel : lookahead.channels) {
    out.line("lookahead from {} to {}: {}", channel.from->name, channel.to->name,
             channel_text(channel, lookahead.bounds));
    for (const Channel::Send& send : channel.sends)
      out.line("  {}: {}", line_of(send.span), least_text(input, send.delay));
    for (const Span span : channel.subscriptions) out.line("  {}: its least delay, once init has run", line_of(span));
    for (const std::size_t id : channel.declarations)
      out.line("  {}: declared", line_of(input.model.lookaheads[id].span));
  }
  for (const auto& declared : input.model.lookaheads) {
    if (std::ranges::none_of(lookahead.channels, [&](const Channel& one) { return declared.covers(one.from, one.to); }))
      out.line("no event is covered by {}", line_of(declared.span));
  }
  if (lookahead.stop) out.line("lookahead is of use only within an instant, because of {}", line_of(*lookahead.stop));
  out.blank();
}

}  // namespace ebb::compiler
