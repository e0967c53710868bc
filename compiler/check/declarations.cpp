#include "check/declarations.hpp"

#include <cmath>
#include <limits>

#include "check/body.hpp"
#include "check/records.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t enumerators_max = 65536;
constexpr std::size_t parameters_max = 100;
constexpr Integer bins_max = 1'000'000;

bool is_settable(const Type& type) {
  const Type& item = type.is(TypeKind::list) ? *type.element : type;
  return item.is(TypeKind::error) || item.is(TypeKind::string) || (item.is_scalar() && !item.is(TypeKind::ref));
}

}  // namespace

void Declarer::declare_names(const SyntaxTree& tree) {
  model_.params.role = Record::Role::params;
  model_.params.name = "Params";
  for (const Syntax& syntax : tree.declarations) {
    if (!syntax.is(SyntaxKind::model)) {
      declare(syntax);
    } else if (&syntax == tree.declarations.data()) {
      static_cast<Declaration&>(model_) = declaration_of(syntax);
    } else if (!model_.name.empty()) {
      diagnostics_.report(diag::duplicate, syntax.span, "'model'").note("first here", model_.span);
    }
  }
}

void Declarer::declare(const Syntax& syntax) {
  switch (syntax.kind) {
    case SyntaxKind::enumeration: return declare_enumeration(syntax);
    case SyntaxKind::structure: return declare_record(syntax, Record::Role::structure);
    case SyntaxKind::event: return declare_record(syntax, Record::Role::event);
    case SyntaxKind::output: return declare_record(syntax, Record::Role::output);
    case SyntaxKind::entity: return declare_entity(syntax);
    case SyntaxKind::function:
      // In C++, it shares a namespace with the types.
      if (!syntax[1].present() && !globals_.is_first(type_names_, syntax.name)) return;
      return declare_function(syntax, Function::Role::free, nullptr, nullptr);
    case SyntaxKind::constant:
      if (!globals_.is_first(value_names_, syntax.name) || !globals_.is_first(type_names_, syntax.name)) return;
      globals_.constants.emplace(syntax.name.text(), constants_.emplace_back(&syntax));
      return;
    case SyntaxKind::param: return declare_param(syntax, types_.error);
    case SyntaxKind::input: {
      const std::size_t records = records_.size();
      declare_record(syntax, Record::Role::structure);
      if (records_.size() == records) return;
      return declare_param(syntax, types_.get({.kind = TypeKind::list, .element = records_.back().first->type}));
    }
    case SyntaxKind::stat:
      if (!globals_.is_first(stat_names_, syntax.name)) return;
      globals_.stats.emplace(syntax.name.text(), stats_.size());
      stats_.push_back(&syntax);
      return;
    case SyntaxKind::until:
      if (until_ != nullptr)
        diagnostics_.report(diag::duplicate, syntax.name, "'until'").note("first here", until_->name);
      until_ = &syntax;
      return;
    default: return;
  }
}

void Declarer::declare_param(const Syntax& syntax, const Type* type) {
  if (!globals_.is_first(value_names_, syntax.name)) return;
  globals_.params.emplace(syntax.name.text(), params_.size());
  params_.push_back(&syntax);
  model_.params.fields.push_back({declaration_of(syntax), type});
}

bool Declarer::declare_type_name(const Syntax& syntax) {
  if (!globals_.is_first(type_names_, syntax.name)) return false;
  if (!globals_.named_types.contains(syntax.name.text())) return true;
  diagnostics_.report(diag::bad_declaration, syntax.name, fmt::format("'{}' is a built-in type", syntax.name.text()));
  return false;
}

void Declarer::declare_enumeration(const Syntax& syntax) {
  if (!declare_type_name(syntax)) return;
  Enumeration& enumeration = model_.enumerations.emplace_back(Enumeration{declaration_of(syntax), {}});
  ByName<Span> seen;
  for (const Syntax& value : syntax.children) {
    if (!globals_.is_first(seen, value.name)) continue;
    globals_.enumerators[&enumeration].emplace(value.name.text(), enumeration.values.size());
    enumeration.values.push_back(declaration_of(value));
  }
  if (seen.empty()) diagnostics_.report(diag::bad_declaration, syntax.name, "an enum needs at least one value");
  if (seen.size() > enumerators_max) diagnostics_.give_up(syntax.name, "the number of values", enumerators_max);
  globals_.named_types[enumeration.name] =
      types_.get({.kind = TypeKind::enumeration, .bits = seen.size() <= 256 ? 8U : 16U, .enumeration = &enumeration});
}

Record& Declarer::add_record(const Syntax& syntax, Record::Role role) {
  Record& record = model_.records.emplace_back();
  static_cast<Declaration&>(record) = declaration_of(syntax);
  record.role = role;
  record.type = types_.get({.kind = TypeKind::record, .record = &record});
  return record;
}

void Declarer::declare_record(const Syntax& syntax, Record::Role role) {
  if (!declare_type_name(syntax)) return;
  Record& record = add_record(syntax, role);
  if (role == Record::Role::event) record.number = kinds_++;
  if (role == Record::Role::output) record.number = tables_++;
  globals_.named_types[record.name] = record.type;
  globals_.unresolved_records[&record] = records_.emplace_back(&record, &syntax);
  for (const Syntax& member : syntax.children) {
    if (member.is(SyntaxKind::function)) declare_function(member, Function::Role::method, &record, nullptr);
  }
}

Function& Declarer::add_function(const Syntax& syntax, Function::Role role, const Record* owner, const Entity* entity) {
  Function& function = model_.functions.emplace_back();
  static_cast<Declaration&>(function) = declaration_of(syntax);
  function.role = role;
  function.owner = owner;
  function.entity = entity;
  function.result = types_.unit;
  function.body = {NodeKind::block, types_.unit, syntax.span};
  return function;
}

void Declarer::declare_function(const Syntax& syntax, Function::Role role, const Record* owner, const Entity* entity) {
  if (!globals_.is_first(function_names_[owner], syntax.name)) return;
  globals_.functions[owner].emplace(syntax.name.text(), model_.functions.size());
  functions_.emplace_back(&add_function(syntax, role, owner, entity), &syntax);
}

void Declarer::resolve_signatures() {
  for (const Syntax* syntax : constants_) globals_.resolve_constant(*syntax, syntax->name);
  for (const auto& [record, syntax] : records_) resolve_record(*record, *syntax);
  for (const Syntax* syntax : params_) syntax->is(SyntaxKind::input) ? resolve_input() : resolve_param(*syntax);
  for (const Syntax* syntax : stats_) resolve_stat(*syntax);
  for (const auto& [function, syntax] : functions_) resolve_function(*function, *syntax);
  for (const auto& [entity, syntax] : entities_) {
    resolve_timers(*entity, *syntax);
    resolve_handlers(*entity, *syntax);
  }
  for (const auto& [entity, syntax] : entities_) resolve_state(*entity, *syntax);
  lay_out_records(model_, diagnostics_);
}

std::int64_t Declarer::priority(const Syntax& syntax) {
  using Limits = std::numeric_limits<std::int64_t>;
  if (!syntax.present()) return 0;
  return static_cast<std::int64_t>(
      globals_.evaluate_integer(syntax, Limits::min(), Limits::max(), "a priority").value_or(0));
}

void Declarer::resolve_record(Record& record, const Syntax& syntax) {
  record.priority = priority(syntax[0]);
  const std::optional<std::size_t> time = index_of(globals_.fields_of(record), "time");
  if (time && record.role == Record::Role::output) {
    diagnostics_.report(diag::bad_declaration, record.fields[*time].span,
                        "every output already has 'time' as its first column");
  }
}

void Declarer::resolve_function(Function& function, const Syntax& syntax) {
  function.is_extern = !syntax[1].present();
  if (function.is_extern) function.body.children.push_back({NodeKind::nothing, types_.unit, {}});
  if (syntax[0].present()) function.result = globals_.resolve_type(syntax[0]);
  ByName<Span> seen;
  for (const Syntax& parameter : std::span(syntax.children).subspan(2)) {
    if (parameter.name.text() != "_") globals_.is_first(seen, parameter.name);
    function.locals.push_back({declaration_of(parameter), globals_.resolve_type(parameter[0]), Local::Role::parameter});
  }
  function.parameter_count = function.locals.size();
  if (function.parameter_count > parameters_max)
    diagnostics_.report(diag::limit, syntax.name, "the number of parameters", parameters_max);
}

void Declarer::resolve_input() {
  const Field& input = model_.params.fields[model_.param_defaults.size()];
  model_.param_defaults.push_back({NodeKind::list, input.type, input.span});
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
  Statistic& stat = model_.stats.emplace_back(Statistic{declaration_of(syntax), StatKind::tally});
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

void Declarer::check_bodies() {
  for (const auto& [function, syntax] : functions_) {
    if (!function->is_extern) function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  }
  for (const auto& [function, syntax] : handlers_)
    function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  for (const auto& [entity, syntax] : entities_) check_blocks(*entity, *syntax);
  check_setup();
  globals_.check_array_sizes();
}

void Declarer::check_setup() {
  model_.setup = &add_function(Syntax{}, Function::Role::setup, nullptr, nullptr);
  BodyChecker checker(globals_, *model_.setup);
  std::vector<Node>& steps = model_.setup->body.children;
  const auto add = [&](NodeKind kind, std::size_t id, Node operand) {
    const Span span = operand.span;
    steps.push_back(with_id(id, make_node(kind, types_.unit, span, std::move(operand))));
  };
  for (std::size_t id = 0; id < params_.size(); ++id) {
    if (params_[id]->is(SyntaxKind::input)) continue;
    const Syntax& condition = (*params_[id])[2];
    if (!condition.present()) continue;
    add(NodeKind::require, id, checker.expect(condition, types_.boolean));
    steps.back().text = condition.span.text();
  }
  for (const auto& [entity, syntax] : entities_) {
    add(NodeKind::set_count, entity->id,
        entity->is_single ? make_literal(types_.u32, entity->span, 1) : checker.any_integer((*syntax)[0]));
  }
  if (until_ != nullptr) add(NodeKind::set_until, 0, checker.expect((*until_)[0], types_.f64));
  steps.push_back({NodeKind::nothing, types_.unit, {}});
}

}  // namespace ebb::compiler
