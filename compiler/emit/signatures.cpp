#include "emit/functions.hpp"

namespace ebb::compiler {
namespace {

std::string self_parameter(const Symbols& symbols, const Function& function) {
  switch (function.role) {
    case Function::Role::free: return "";
    case Function::Role::setup: return ", rt::Setup& setup";
    case Function::Role::method:
      return fmt::format(", {}{}& self", function.effects.writes.empty() ? "const " : "",
                         symbols.spelling.name(*function.owner));
    case Function::Role::member: return fmt::format(", {}::Self& self", symbols.entity_code[function.entity->id]);
    default: return ", Self& self";
  }
}

std::string parameters(const Symbols& symbols, const Function& function, ExpressionWriter& code) {
  if (function.role == Function::Role::handler && function.parameter_count == 0) return ", rt::NoKey";
  std::string text;
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    text += fmt::format(", {} {}", symbols.spelling.parameter_type(*function.locals[i].type), code.declare(i));
  }
  return text;
}

const char* caller_parameter(const Symbols& symbols, const Function& function) {
  return symbols.is_standard(function.span) ? ", rt::Site caller" : "";
}

}  // namespace

bool is_template(const Symbols& symbols, std::size_t function) {
  return symbols.model.functions[function].role == Function::Role::handler ||
         symbols.input.plans[function].uses_journal;
}

std::string forward_signature(const Symbols& symbols, std::size_t function, const std::string& name,
                              ExpressionWriter& code) {
  const Function& source = symbols.model.functions[function];
  return fmt::format("{} {}(Context& cx{}{}{}{})", symbols.spelling.type(*source.result), name,
                     is_template(symbols, function) ? ", Journal& journal" : "", self_parameter(symbols, source),
                     parameters(symbols, source, code), caller_parameter(symbols, source));
}

std::string reverse_signature(const Symbols& symbols, std::size_t function, const std::string& name,
                              ExpressionWriter& code) {
  const Function& source = symbols.model.functions[function];
  return fmt::format("void {}(Context& cx, rt::Rewind& journal{}{}{})", name, self_parameter(symbols, source),
                     source.role == Function::Role::handler ? parameters(symbols, source, code) : "",
                     caller_parameter(symbols, source));
}

}  // namespace ebb::compiler
