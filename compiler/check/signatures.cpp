// The second pass: the types of fields, parameters and functions, and whatever else code may depend on.
#include <cmath>
#include <limits>

#include "check/declarations.hpp"

namespace ebb::compiler {
namespace {

constexpr Integer bins_max = 1'000'000;

bool is_settable(const Type& type) {
  const Type& item = type.is(TypeKind::list) ? *type.element : type;
  return item.is(TypeKind::error) || item.is(TypeKind::string) || (item.is_scalar() && !item.is(TypeKind::ref));
}

}  // namespace

void Declarer::resolve_signatures() {
  for (const Syntax* syntax : constants_) globals_.resolve_constant(*syntax, syntax->name);
  for (const auto& [record, syntax] : records_) resolve_record(*record, *syntax);
  for (const Syntax* syntax : params_) syntax->is(SyntaxKind::input) ? resolve_input(*syntax) : resolve_param(*syntax);
  for (const Syntax* syntax : stats_) resolve_stat(*syntax);
  for (const auto& [function, syntax] : functions_) globals_.resolve_signature(*function, *syntax);
  for (const auto& [entity, syntax] : entities_) {
    resolve_timers(*entity, *syntax);
    resolve_handlers(*entity, *syntax);
  }
  for (const auto& [entity, syntax] : entities_) resolve_state(*entity, *syntax);
}

std::int64_t Declarer::priority(const Syntax& syntax) {
  using Limits = std::numeric_limits<std::int64_t>;
  if (!syntax.present()) return 0;
  return static_cast<std::int64_t>(
      globals_.evaluate_integer(syntax, Limits::min(), Limits::max(), "a priority").value_or(0));
}

void Declarer::resolve_record(Record& record, const Syntax& syntax) {
  if (record.role == Record::Role::event) record.priority = priority(syntax[0]);
  const std::optional<std::size_t> time = index_of(globals_.fields_of(record), "time");
  if (time && record.role == Record::Role::output) {
    diagnostics_.report(diag::bad_declaration, record.fields[*time].span,
                        "every output already has 'time' as its first column");
  }
}

void Declarer::resolve_input(const Syntax& syntax) {
  const Field& input = model_.params.fields[model_.param_defaults.size()];
  model_.param_defaults.push_back(syntax[0].present() ? globals_.evaluate(syntax[0], input.type)
                                                      : Node{NodeKind::nothing, input.type, input.span});
  for (const Field& column : globals_.fields_of(*input.type->element->record)) {
    if (column.type->has_elements() || column.type->is(TypeKind::record) || column.type->is(TypeKind::ref))
      diagnostics_.report(diag::bad_declaration, column.span, "an input's column is a number, bool, string or enum");
  }
}

void Declarer::resolve_param(const Syntax& syntax) {
  const Type* stated = syntax[0].present() ? globals_.resolve_type(syntax[0]) : nullptr;
  const Node& value = model_.param_defaults.emplace_back(globals_.evaluate(syntax[1], stated));
  const Type* type = model_.params.fields[model_.param_defaults.size() - 1].type =
      stated != nullptr ? stated : value.type;
  if (!is_settable(*type)) {
    diagnostics_.report(diag::bad_declaration, syntax.name,
                        "a parameter is a number, bool, string or enum, or a list of one of those");
  }
}

void Declarer::resolve_stat(const Syntax& syntax) {
  static const std::vector<std::string> kinds{"counter", "tally", "level", "histogram"};
  Statistic& stat = model_.stats.emplace_back(Statistic{flattened(syntax, stat_members_), StatKind::tally});
  const Syntax& kind = syntax[0];
  const auto found = std::find(kinds.begin(), kinds.end(), kind.name.text());
  if (found == kinds.end()) {
    diagnostics_.report(diag::unknown_name, kind.name, "kind of statistic", kind.name.text())
        .suggest(kind.name.text(), kinds)
        .note("the kinds are counter, tally, level and histogram(low, high, bins)");
    return;
  }
  stat.kind = static_cast<StatKind>(found - kinds.begin());
  const bool is_histogram = stat.kind == StatKind::histogram;
  if (kind.children.size() != (is_histogram ? 3U : 0U)) {
    diagnostics_.report(diag::argument_count, kind.name, *found,
                        is_histogram ? "3 arguments (low, high, bins)" : "no arguments", kind.children.size());
  } else if (is_histogram) {
    const Node low = globals_.evaluate(kind[0], types_.f64);
    const Node high = globals_.evaluate(kind[1], types_.f64);
    stat.low = low.real;
    stat.high = high.real;
    stat.bins =
        static_cast<std::uint32_t>(globals_.evaluate_integer(kind[2], 1, bins_max, "the number of bins").value_or(1));
    if (!low.failed() && !high.failed() &&
        !(stat.low < stat.high && std::isnormal(stat.bins / (stat.high - stat.low)))) {
      diagnostics_.report(diag::bad_constant, kind[0].span.through(kind[1].span),
                          "a histogram needs finite bounds, the lower first");
    }
  }
}

}  // namespace ebb::compiler
