// Finds the type arguments of a call or a struct's literal: from the values that have a type of their own, then from
// the context, and last from literals.
#include "check/body.hpp"

namespace ebb::compiler {

// A call whose result's type hangs on literals alone follows its context, as they would.
BodyChecker::Flexibility BodyChecker::generic_flexibility(const Syntax& call, Span name) const {
  const auto* found = names_.find(&Namespace::functions, name);
  if (found == nullptr) return Flexibility::fixed;
  const Syntax& callee = **found;
  const Bindings unknown = Instances::unbound(callee, {});
  if (!callee[0].present() || Instances::is_bound(callee[0], unknown)) return Flexibility::fixed;
  Group telling;
  std::size_t argument = call.is(SyntaxKind::method_call) ? 1 : 0;
  for (const Syntax* parameter : callee.all(SyntaxKind::field)) {
    if (argument < call.children.size() && !Instances::is_bound((*parameter)[0], unknown))
      telling.push_back(&call[argument]);
    ++argument;
  }
  return flexibility(telling);
}

BodyChecker::Flexibility BodyChecker::record_flexibility(const Syntax& literal) const {
  const auto* generic = names_.find(&Namespace::generic_structs, literal.name);
  if (generic == nullptr) return Flexibility::fixed;
  const Bindings unknown = Instances::unbound(**generic);
  std::set<std::string_view> generic_fields;
  for (const Syntax* field : (*generic)->all(SyntaxKind::field)) {
    if (!Instances::is_bound((*field)[0], unknown)) generic_fields.insert(field->name.text());
  }
  Group telling;
  for (const Syntax& item : literal.children) {
    if (generic_fields.contains(item.name.text())) telling.push_back(&item[0]);
  }
  return flexibility(telling) == Flexibility::fixed ? Flexibility::fixed : Flexibility::record;
}

std::optional<std::vector<Node>> BodyChecker::infer(const Syntax& use, const Group& patterns, const Group& values,
                                                    Bindings& bindings, llvm::function_ref<void()> use_hint) {
  std::vector<Node> nodes(values.size());
  bool failed = false;
  for (const Flexibility kind : checking_order) {
    if (kind == Flexibility::record) use_hint();
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (flexibility(*values[i]) != kind) continue;
      const bool is_bound = Instances::is_bound(*patterns[i], bindings);
      nodes[i] = value(*values[i], is_bound ? globals_.resolve_type(*patterns[i], bindings)
                                   : failed ? types_.error
                                            : nullptr);
      failed |= nodes[i].failed();
      globals_.instances.deduce(*patterns[i], *nodes[i].type, bindings);
    }
  }
  if (failed) return std::nullopt;
  for (const auto& [parameter, type] : bindings) {
    if (type != nullptr) continue;
    const auto unmatched =
        std::ranges::find_if(patterns, [&](const Syntax* one) { return !Instances::is_bound(*one, bindings); });
    if (unmatched != patterns.end()) {
      const Node& node = nodes[static_cast<std::size_t>(unmatched - patterns.begin())];
      diagnostics_.report(diag::type_mismatch, node.span, (*unmatched)->span.text(), node.type->name());
    } else {
      diagnostics_.report(diag::unknown_type_argument, use.name, parameter, use.name.text())
          .note("give the result to a variable or state whose type is stated");
    }
    return std::nullopt;
  }
  return nodes;
}

}  // namespace ebb::compiler
