#include <fmt/format.h>

#include "emit/delays.hpp"
#include "emit/emit.hpp"
#include "emit/text.hpp"

namespace ebb::compiler {
namespace {

std::string bytes(std::uint64_t count) { return fmt::format("{} byte{}", count, count == 1 ? "" : "s"); }

std::string size_text(const Type& type) {
  const std::optional<std::uint64_t> size = layout_of(type).serialised_size;
  return size ? bytes(*size) : "variable length";
}

std::string each_text(const Type& type) {
  if (!type.has_elements() || type.is(TypeKind::array) || type.is(TypeKind::string)) return "";
  const std::optional<std::uint64_t> element = layout_of(*type.element).serialised_size;
  const std::optional<std::uint64_t> key = type.key != nullptr ? layout_of(*type.key).serialised_size : 0;
  return element && key ? fmt::format(", {} for each element", bytes(*element + *key)) : "";
}

std::string_view encoding(const Type& type) {
  switch (type.kind) {
    case TypeKind::boolean: return "00 or 01";
    case TypeKind::integer: return type.is_signed ? "big-endian, sign bit flipped" : "big-endian";
    case TypeKind::real: return "big-endian, sign bit flipped, or every bit if negative";
    case TypeKind::enumeration: return "its number";
    case TypeKind::ref: return "its index, big-endian";
    case TypeKind::string: return "UTF-8, then 00";
    case TypeKind::array: return "its elements in order";
    default: return "01 before each element, then 00";
  }
}

class Explainer {
 public:
  explicit Explainer(const Analysed& input) : input_(input), model_(input.model) {}

  std::string run() {
    for (const Record& record : model_.records) {
      if (record.role == Record::Role::event) payload("event " + record.name, "", *record.type);
    }
    for (const Entity& entity : model_.entities) {
      for (const Timer& timer : entity.timers) {
        if (timer.key != nullptr) payload(fmt::format("timer {}.{}", entity.name, timer.name), "key", *timer.key);
      }
    }
    for (const Entity& entity : model_.entities) state(entity);
    explain_lookahead(out_, input_);
    out_.line("Undoing an event cancels its sends, drops its output and rewinds its random stream. Beyond that:\n");
    for (const Handler& handler : model_.handlers)
      function(fmt::format("{}: on {}", handler.entity->name, handler.name()), handler.function);
    for (std::size_t id = 0; id < model_.functions.size(); ++id) {
      const Function& callee = model_.functions[id];
      if (callee.role <= Function::Role::member && input_.plans[id].uses_journal)
        function(fmt::format("{}: fn {}", callee.owner->name, callee.name), id);
    }
    return out_.text().substr(0, out_.text().size() - 1);
  }

 private:
  void state(const Entity& entity) {
    state_part(entity, false);
    if (entity.restore == nullptr) return out_.blank();
    state_part(entity, true);
    const std::vector<Leak>& leaks = input_.leaks[entity.id];
    out_.line("entity {}: {}", entity.name,
              leaks.empty() ? "no non-core value reaches core state, a send or an output"
                            : "where non-core values may reach");
    for (const Leak& leak : leaks) {
      std::vector<std::string> stages;
      stages.reserve(leak.route.size());
      for (const Leak::Stage& stage : leak.route)
        stages.push_back(fmt::format("{} (line {})", stage.name, input_.sources.position(stage.span.begin).line));
      out_.line("  {}", fmt::join(stages, " -> "));
    }
    out_.line("  {}",
              std::ranges::any_of(leaks, &Leak::alters_core)
                  ? "The core depends on them, so approximate rollback with checkpoints needs one before every event."
                  : "The core does not depend on them, so approximate rollback can coast forward from a checkpoint.");
    out_.blank();
  }

  void state_part(const Entity& entity, bool is_noncore) {
    std::vector<Field> fields = entity.state->fields;
    std::erase_if(fields, [&](const Field& field) { return field.is_noncore != is_noncore; });
    std::optional<std::uint64_t> total = 0;
    for (const Field& field : fields) {
      const std::optional<std::uint64_t> size = layout_of(*field.type).serialised_size;
      total = total && size ? std::optional(*total + *size) : std::nullopt;
    }
    out_.line("entity {}: {}core state, {} serialised", entity.name, is_noncore ? "non-" : "",
              total ? bytes(*total) : "variable length");
    for (const Field& field : fields)
      out_.line("  {}: {}, {}{}", field.name, field.type->name(), size_text(*field.type), each_text(*field.type));
  }

  void payload(const std::string& title, const std::string& name, const Type& type) {
    out_.line("{}: {}, {}", title, size_text(type),
              layout_of(type).is_boxed() ? "in a box beside the event" : "inside the event");
    std::optional<std::uint64_t> offset = 0;
    parts(name, type, offset);
    out_.blank();
  }

  void parts(const std::string& name, const Type& type, std::optional<std::uint64_t>& offset) {
    if (type.is(TypeKind::record)) {
      for (const Field& field : type.record->fields)
        parts(name.empty() ? field.name : name + "." + field.name, *field.type, offset);
      return;
    }
    const std::optional<std::uint64_t> size = layout_of(type).serialised_size;
    const std::string range = !offset ? "then"
                              : !size ? fmt::format("{}...", *offset)
                                      : fmt::format("{}-{}", *offset, *offset + *size - 1);
    out_.line("  {:<7} {:<32} {}", range, fmt::format("{}: {}", name, type.name()), encoding(type));
    offset = offset && size ? std::optional(*offset + *size) : std::nullopt;
  }

  void function(const std::string& title, std::size_t id) {
    const UndoPlan& plan = input_.plans[id];
    out_.line("{}", title);
    for (const Node* place : plan.saved_on_entry)
      out_.line("  saves {} once ({})", excerpt(place->span), size_text(*place->type));
    steps(plan.steps, "  ");
    if (!plan.steps.empty()) out_.line("  saves which of these ran ({})", bytes((plan.steps.size() + 7) / 8));
    if (!plan.uses_journal) out_.line("  saves nothing");
    out_.blank();
  }

  void steps(const std::vector<Step>& all, const std::string& indent) {
    for (const Step& step : all) {
      const std::uint32_t line = input_.sources.position(step.forward->span.begin).line;
      if (step.method == Step::Method::loop) {
        out_.line("{}line {}: a loop: saves its number of passes (4 bytes), and in each:", indent, line);
        steps(step.steps, indent + "  ");
        continue;
      }
      std::string text = fmt::format("{}line {}: {}: {}", indent, line, excerpt(step.forward->span), method(step));
      for (const Node* operand : step.saved)
        text += fmt::format("; saves {} ({})", excerpt(operand->span), size_text(*operand->type));
      out_.line("{}{}", text, step.is_noncore ? " (only if precise)" : "");
    }
  }

  static std::string method(const Step& step) {
    const Node& node = *step.forward;
    switch (step.method) {
      case Step::Method::restore: return fmt::format("saves the old value ({})", size_text(*node[1].type));
      case Step::Method::invert: return "inverts";
      case Step::Method::timer: return "saves the old deadline (16 bytes)";
      case Step::Method::call: return "runs the function's reverse";
      default:
        return std::string(node.builtin->saves.empty() ? "inverts" : "inverts; saves ") +
               std::string(node.builtin->saves);
    }
  }

  const Analysed& input_;
  const Model& model_;
  Writer out_;
};

}  // namespace

std::string explain(const Analysed& input) { return Explainer(input).run(); }

}  // namespace ebb::compiler
