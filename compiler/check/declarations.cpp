#include "check/declarations.hpp"

#include <cmath>
#include <limits>

#include "check/body.hpp"
#include "check/records.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t enumerators_max = 65536;

constexpr Integer bins_max = 1'000'000;

bool is_settable(const Type& type) {
  const Type& item = type.is(TypeKind::list) ? *type.element : type;
  return item.is(TypeKind::error) || item.is(TypeKind::string) || (item.is_scalar() && !item.is(TypeKind::ref));
}

}  // namespace

void Declarer::declare_names(const Program& program) {
  model_.params.role = Record::Role::params;
  model_.params.name = "Params";
  declare_modules(program);
  for (const std::size_t id : program.order) {
    const std::vector<Syntax>& declarations = program.units[id].tree.declarations;
    for (const Syntax& syntax : declarations) {
      if (id != 0 && (syntax.is(SyntaxKind::model) || syntax.is(SyntaxKind::until))) {
        diagnostics_.report(diag::misplaced, syntax.span, syntax.is(SyntaxKind::model) ? "'model'" : "'until'",
                            "in a module");
      } else if (id != 0 && syntax.is(SyntaxKind::lookahead) && !syntax[1].present() && !syntax[2].present()) {
        diagnostics_.report(diag::misplaced, syntax.span, "a 'lookahead' without 'from' or 'to'", "in a module");
      } else if (!syntax.is(SyntaxKind::model)) {
        declare(syntax);
      } else if (&syntax == declarations.data()) {
        static_cast<Declaration&>(model_) = declaration_of(syntax);
      } else if (!model_.name.empty()) {
        diagnostics_.report(diag::duplicate, syntax.span, "'model'").note("first here", model_.span);
      }
    }
  }
}

// A module's name is also that of its C++ namespace, and the prefix of its parameters, statistics and outputs.
void Declarer::declare_modules(const Program& program) {
  for (const Unit& unit : program.units) {
    if (unit.named_at.begin == nullptr || unit.module.is_standard) continue;
    globals_.names.main().type_names.emplace(unit.module.name, unit.named_at);
  }
}

void Declarer::declare(const Syntax& syntax) {
  if (syntax.name.begin == nullptr) return;  // An import whose path has been refused.
  Namespace& file = globals_.names.at(syntax.name);
  switch (syntax.kind) {
    case SyntaxKind::import: globals_.is_first(file.value_names, syntax.name); return;
    case SyntaxKind::enumeration: return declare_enumeration(syntax);
    case SyntaxKind::structure: return declare_record(syntax, Record::Role::structure);
    case SyntaxKind::event: return declare_record(syntax, Record::Role::event);
    case SyntaxKind::output: return declare_record(syntax, Record::Role::output);
    case SyntaxKind::entity: return declare_entity(syntax);
    case SyntaxKind::function:
      // In C++, it shares a namespace with the types.
      if (!syntax[1].present() && !globals_.is_first(file.type_names, syntax.name)) return;
      if (globals_.is_first(file.function_names, syntax.name)) declare_function(syntax, nullptr);
      return;
    case SyntaxKind::constant:
      if (!globals_.is_first(file.value_names, syntax.name) || !globals_.is_first(file.type_names, syntax.name)) return;
      file.constants.emplace(syntax.name.text(), constants_.emplace_back(&syntax));
      return;
    case SyntaxKind::let:
      if (!globals_.is_first(file.value_names, syntax.name)) return;
      if (globals_.lets.size() == fields_max)
        diagnostics_.give_up(syntax.name, "the number of top-level 'let's", fields_max);
      file.lets.emplace(syntax.name.text(), globals_.lets.size());
      globals_.lets.emplace_back(&syntax, std::nullopt);
      model_.shared.fields.push_back({globals_.names.qualified(syntax), types_.error});
      return;
    case SyntaxKind::param: return declare_param(syntax, types_.error);
    case SyntaxKind::input: {
      const std::size_t records = records_.size();
      declare_record(syntax, Record::Role::structure);
      if (records_.size() == records) return;
      return declare_param(syntax, types_.get({.kind = TypeKind::list, .element = records_.back().first->type}));
    }
    case SyntaxKind::stat:
      if (!globals_.is_first(file.stat_names, syntax.name)) return;
      file.stats.emplace(syntax.name.text(), stats_.size());
      stats_.push_back(&syntax);
      return;
    case SyntaxKind::until:
      if (until_ != nullptr)
        diagnostics_.report(diag::duplicate, syntax.name, "'until'").note("first here", until_->name);
      until_ = &syntax;
      return;
    case SyntaxKind::lookahead: return lookaheads_.push_back(&syntax);
    default: return;
  }
}

Declaration Declarer::flattened(const Syntax& syntax, ByName<Span>& seen) {
  Declaration declaration = globals_.names.qualified(syntax);
  declaration.word = as_word(declaration.name);
  if (const auto [earlier, is_new] = seen.emplace(declaration.word, syntax.name); !is_new) {
    diagnostics_
        .report(diag::bad_declaration, syntax.name,
                fmt::format("'{}' would be the member '{}' in C++, and so would another", declaration.name,
                            declaration.word))
        .note("the other; rename one of them", earlier->second);
  }
  return declaration;
}

void Declarer::declare_param(const Syntax& syntax, const Type* type) {
  Namespace& file = globals_.names.at(syntax.name);
  if (!globals_.is_first(file.value_names, syntax.name)) return;
  file.params.emplace(syntax.name.text(), params_.size());
  params_.push_back(&syntax);
  model_.params.fields.push_back({flattened(syntax, param_members_), type});
}

bool Declarer::declare_type_name(const Syntax& syntax) {
  if (!globals_.is_first(globals_.names.at(syntax.name).type_names, syntax.name)) return false;
  if (!globals_.is_builtin_type(syntax.name.text())) return true;
  diagnostics_.report(diag::bad_declaration, syntax.name, fmt::format("'{}' is a built-in type", syntax.name.text()));
  return false;
}

void Declarer::declare_enumeration(const Syntax& syntax) {
  if (!declare_type_name(syntax)) return;
  Enumeration& enumeration = model_.enumerations.emplace_back(Enumeration{globals_.names.qualified(syntax), {}});
  ByName<Span> seen;
  for (const Syntax& value : syntax.children) {
    if (!globals_.is_first(seen, value.name)) continue;
    globals_.enumerators[&enumeration].emplace(value.name.text(), enumeration.values.size());
    enumeration.values.push_back(declaration_of(value));
  }
  if (seen.empty()) diagnostics_.report(diag::bad_declaration, syntax.name, "an enum needs at least one value");
  if (seen.size() > enumerators_max) diagnostics_.give_up(syntax.name, "the number of values", enumerators_max);
  globals_.names.at(syntax.name).types[enumeration.identifier()] =
      types_.get({.kind = TypeKind::enumeration, .bits = seen.size() <= 256 ? 8U : 16U, .enumeration = &enumeration});
}

void Declarer::check_type_parameters(const Syntax& syntax) {
  ByName<Span> seen;
  for (const Syntax* parameter : syntax.all(SyntaxKind::type_parameter)) {
    globals_.is_first(seen, parameter->name);
    if (syntax.is(SyntaxKind::function) && !syntax[1].present())
      diagnostics_.report(diag::bad_declaration, parameter->name, "an 'extern fn' cannot be generic");
  }
}

void Declarer::declare_record(const Syntax& syntax, Record::Role role) {
  if (!declare_type_name(syntax)) return;
  Namespace& file = globals_.names.at(syntax.name);
  if (!syntax.all(SyntaxKind::type_parameter).empty()) {
    check_type_parameters(syntax);
    file.generic_structs.emplace(syntax.name.text(), &syntax);
    return declare_members(syntax, nullptr);
  }
  Record& record = globals_.add_record(syntax, role);
  if (role == Record::Role::event) record.number = kinds_++;
  if (role == Record::Role::output) record.number = tables_++;
  file.types[record.identifier()] = record.type;
  globals_.unresolved_records[&record] = records_.emplace_back(&record, &syntax);
  declare_members(syntax, &record);
}

/// `owner` is null for a generic struct, whose instances have the members.
void Declarer::declare_members(const Syntax& syntax, const Record* owner) {
  ByName<Span> seen;
  for (const Syntax* member : syntax.all(SyntaxKind::function)) {
    if (!globals_.is_first(seen, member->name)) continue;
    owner != nullptr ? declare_function(*member, owner) : check_type_parameters(*member);
  }
}

void Declarer::declare_function(const Syntax& syntax, const Record* owner) {
  (owner != nullptr ? globals_.members[owner] : globals_.names.at(syntax.name).functions)
      .emplace(syntax.name.text(), &syntax);
  if (!syntax.all(SyntaxKind::type_parameter).empty()) return check_type_parameters(syntax);
  globals_.instances.add(syntax, owner, model_.functions.size());
  functions_.emplace_back(&globals_.add_callable(syntax, owner), &syntax);
}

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

void Declarer::check_bodies() {
  model_.setup = &globals_.add_function(Syntax{}, Function::Role::setup, nullptr);
  for (std::size_t id = 0; id < globals_.lets.size(); ++id) globals_.resolve_let(id, model_.shared.fields[id].span);
  for (const auto& [function, syntax] : functions_) {
    if (!function->is_extern) function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  }
  for (const auto& [function, syntax] : handlers_)
    function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  for (const auto& [entity, syntax] : entities_) check_blocks(*entity, *syntax);
  check_setup();
  check_instances();
  lay_out_records(model_, diagnostics_);
  globals_.check_array_sizes();
}

// Each may ask for more.
void Declarer::check_instances() {
  for (auto& unchecked = globals_.instances.unchecked; !unchecked.empty(); unchecked.pop_front()) {
    const auto [function, syntax] = unchecked.front();
    diagnostics_.context = context_of(*function);
    if (function->owner != nullptr) globals_.fields_of(*function->owner);
    function->body = BodyChecker(globals_, *function).function_body((*syntax)[1]);
  }
  diagnostics_.context = {};
  for (std::size_t id = 0; !globals_.unresolved_records.empty(); ++id) globals_.fields_of(model_.records[id]);
}

void Declarer::check_setup() {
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
  for (std::size_t id = 0; id < globals_.lets.size(); ++id) {
    if (std::optional<Node>& value = globals_.lets[id].second) add(NodeKind::set_shared, id, std::move(*value));
  }
  for (const auto& [entity, syntax] : entities_) {
    add(NodeKind::set_count, entity->id,
        entity->is_single ? make_literal(types_.u32, entity->span, 1) : checker.any_integer((*syntax)[0]));
  }
  if (until_ != nullptr) add(NodeKind::set_until, 0, checker.expect((*until_)[0], types_.f64));
  for (const Syntax* syntax : lookaheads_) {
    add(NodeKind::set_lookahead, model_.lookaheads.size(), checker.expect((*syntax)[0], types_.f64));
    model_.lookaheads.push_back({syntax->span, entity_named((*syntax)[1]), entity_named((*syntax)[2])});
  }
  steps.push_back({NodeKind::nothing, types_.unit, {}});
}

}  // namespace ebb::compiler
