#include "compilation.hpp"

#include "analyse/sequence.hpp"
#include "check/check.hpp"
#include "lex/lex.hpp"
#include "parse/parse.hpp"

namespace ebb::compiler {

Compilation::Compilation(std::string_view path, std::string_view bytes) : file_name_(path.substr(path.rfind('/') + 1)) {
  try {
    model_ = check(parse(lex(sources_.add(path, bytes), diagnostics_), diagnostics_), diagnostics_);
  } catch (const Diagnostics::GaveUp&) {
    return;
  }
  if (model_ == nullptr) return;
  sequence(*model_);
  plans_ = plan_undo(*model_);
}

CppFiles Compilation::emit(std::string_view header_name) const { return compiler::emit(analysed(), header_name); }

std::string Compilation::explain() const { return compiler::explain(analysed()); }

}  // namespace ebb::compiler
