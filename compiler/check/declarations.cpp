// The first pass: every name is given its place.
#include "check/declarations.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t enumerators_max = 65536;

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

}  // namespace ebb::compiler
