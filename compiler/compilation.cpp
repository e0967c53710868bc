#include "compilation.hpp"

#include "analyse/sequence.hpp"
#include "check/check.hpp"
#include "load/load.hpp"

namespace ebb::compiler {

Compilation::Compilation(std::string_view path, std::string_view bytes) {
  try {
    const Program program = load(path, bytes, sources_, diagnostics_);
    for (const Unit& unit : program.units) {
      if (!unit.module.is_standard) files_.push_back(unit.path);
    }
    model_ = check(program, sources_, diagnostics_);
  } catch (const Diagnostics::GaveUp&) {
    return;
  }
  if (model_ == nullptr) return;
  lookahead_ = infer_lookahead(*model_);
  sequence(*model_);
  plans_ = plan_undo(*model_);
  leaks_ = find_leaks(*model_);
}

CppFiles Compilation::emit(std::string_view header_name) const { return compiler::emit(analysed(), header_name); }

std::string Compilation::explain() const { return compiler::explain(analysed()); }

std::set<std::string> Compilation::host_functions() const {
  std::set<std::string> names;
  for (const Function& function : model_->functions) {
    walk(function.body, [&](const Node& node) {
      if (node.is(NodeKind::call) && model_->functions[node.id].is_extern)
        names.insert(model_->functions[node.id].name);
    });
  }
  return names;
}

}  // namespace ebb::compiler
