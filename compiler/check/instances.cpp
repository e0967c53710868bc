#include "check/instances.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "check/globals.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t instance_bytes_max = 2'000'000;
constexpr std::size_t instance_name_max = 255;

/// Such as `<u32, Customer>`, or empty.
std::string arguments_text(const Syntax& generic, const Bindings& bindings, Span use, Diagnostics& diagnostics) {
  std::vector<std::string> names;
  for (const Syntax* parameter : generic.all(SyntaxKind::type_parameter))
    names.push_back((*find_named(bindings, parameter->name.text()))->name());
  std::string text = names.empty() ? "" : fmt::format("<{}>", fmt::join(names, ", "));
  if (text.size() > instance_name_max)
    diagnostics.give_up(use, fmt::format("the length of the type arguments in {}{:.60}...", generic.name.text(), text),
                        instance_name_max);
  return text;
}

}  // namespace

Instances::Instances(Globals& globals, Diagnostics& diagnostics)
    : globals_(globals), budget_(diagnostics, "the size of all instances of generic code", instance_bytes_max) {}

Bindings Instances::unbound(const Syntax& generic, Bindings outer) {
  for (const Syntax* parameter : generic.all(SyntaxKind::type_parameter))
    outer[std::string(parameter->name.text())] = nullptr;
  return outer;
}

bool Instances::is_bound(const Syntax& pattern, const Bindings& bindings) {
  if (pattern.is(SyntaxKind::array_type)) return is_bound(pattern[0], bindings);
  if (const auto* bound = find_named(bindings, pattern.name.text())) return *bound != nullptr;
  return std::ranges::all_of(pattern.children, [&](const Syntax& part) { return is_bound(part, bindings); });
}

void Instances::deduce(const Syntax& pattern, const Type& type, Bindings& bindings) const {
  std::vector<const Type*> parts;
  if (pattern.is(SyntaxKind::array_type)) {
    if (type.has_elements()) deduce(pattern[0], *type.element, bindings);
  } else if (const auto bound = bindings.find(pattern.name.text()); bound != bindings.end()) {
    if (bound->second == nullptr && type.has_values()) bound->second = &type;
  } else if (const auto* generic = globals_.names.find(&Namespace::generic_structs, pattern.name)) {
    if (type.record == nullptr || type.record->span.begin != (*generic)->name.begin) return;
    for (const Syntax* parameter : (*generic)->all(SyntaxKind::type_parameter))
      parts.push_back(*find_named(type.record->bindings, parameter->name.text()));
  } else if (type.has_elements()) {
    parts = type.is(TypeKind::map) ? std::vector{type.key, type.element} : std::vector{type.element};
  }
  for (std::size_t i = 0; i < std::min(parts.size(), pattern.children.size()); ++i)
    deduce(pattern[i], *parts[i], bindings);
}

const Type* Instances::of_struct(const Syntax& generic, const Bindings& bindings, Span use) {
  const Type*& type = structs_[{&generic, bindings}];
  if (type != nullptr) return type;
  budget_.spend(generic.span.text().size(), use);
  const std::string arguments = arguments_text(generic, bindings, use, globals_.diagnostics);
  Record& record = globals_.add_record(generic, Record::Role::structure);
  record.bindings = bindings;
  const std::string stem = fmt::format("{}_of_{}", record.identifier(), as_word(arguments));
  record.word = stem;
  ByName<Span>& taken = globals_.names.at(generic.name).type_names;
  for (int tries = 2; !taken.emplace(record.word, generic.name).second; ++tries)
    record.word = fmt::format("{}_{}", stem, tries);
  record.name += arguments;
  globals_.unresolved_records[&record] = {&record, &generic};
  for (const Syntax* method : generic.all(SyntaxKind::function))
    globals_.members[&record].emplace(method->name.text(), method);
  return type = record.type;
}

void Instances::add(const Syntax& syntax, const Record* owner, std::size_t function) {
  functions_[{&syntax, owner, {}}] = function;
}

std::size_t Instances::of_function(const Syntax& syntax, const Record* owner, const Bindings& bindings, Span use,
                                   const Function& user) {
  const auto [known, is_new] = functions_.try_emplace({&syntax, owner, bindings}, globals_.model.functions.size());
  if (!is_new) return known->second;
  budget_.spend(syntax.span.text().size(), use);
  const std::string arguments = arguments_text(syntax, bindings, use, globals_.diagnostics);
  Function& function = globals_.add_callable(syntax, owner);
  function.name += arguments;
  function.bindings = bindings;
  const bool is_indirect = globals_.names.is_standard(use) && user.first_use.begin != nullptr;
  function.first_use = is_indirect ? user.first_use : use;
  if (is_indirect) function.needed_by = &user;
  globals_.resolve_signature(function, syntax);
  unchecked.emplace_back(&function, &syntax);
  return known->second;
}

InstanceContext context_of(const Function& function) {
  if (function.needed_by != nullptr) return context_of(*function.needed_by);
  if (function.first_use.begin == nullptr) return {};
  const Record* owner = function.owner;
  const Module* module = owner != nullptr ? owner->module : function.module;
  return {function.first_use, owner != nullptr ? owner->name + "." + function.name : function.name,
          module != nullptr && module->is_standard};
}

}  // namespace ebb::compiler
