#include "check/format_string.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>

#include <fmt/args.h>
#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

namespace ebb::compiler {
namespace {

constexpr std::size_t arguments_max = 100;
constexpr std::size_t placeholders_max = 1000;

/// What fmt would accept and Ebb does not. It also collects the arguments that are used.
std::string scan(const std::string& pattern, std::set<std::size_t>& used) {
  std::size_t automatic = 0;
  std::size_t placeholders = 0;
  int depth = 0;
  int digits = 0;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const char c = pattern[i];
    const char next = pattern[i + 1];
    digits = depth > 0 && llvm::isDigit(c) ? digits + 1 : 0;
    if (digits > 4) return "a width or precision cannot be over 9999";
    if (depth > 0 && c == 'L' && next != '<' && next != '>' && next != '^')
      return "'L' would make the text depend on the locale";
    if (depth == 0 && c == '{' && next == '{') {
      ++i;
    } else if (c == '{') {
      if (llvm::isAlpha(next) || next == '_') return "write '{}' and pass the value after the string";
      if (++placeholders > placeholders_max)
        return fmt::format("it cannot have over {} placeholders", placeholders_max);
      used.insert(llvm::isDigit(next) ? std::strtoull(&pattern[i + 1], nullptr, 10) : automatic++);
      ++depth;
    } else if (c == '}' && depth > 0) {
      --depth;
    }
  }
  return depth > 0 ? "a '{' is not closed; write '{{' to print one" : "";
}

}  // namespace

std::string format_mistake(const std::string& pattern, std::span<const Node> arguments) {
  if (arguments.size() > arguments_max) return fmt::format("it cannot take over {} values", arguments_max);
  std::set<std::size_t> used;
  if (std::string mistake = scan(pattern, used); !mistake.empty()) return mistake;
  if (used.empty() && !arguments.empty()) return "it needs a '{}' for each value, as in print(\"x = {}\", x)";
  if (used.size() != arguments.size()) {
    return fmt::format("it has {} placeholder{} for {} value{}", used.size(), used.size() == 1 ? "" : "s",
                       arguments.size(), arguments.size() == 1 ? "" : "s");
  }
  fmt::dynamic_format_arg_store<fmt::format_context> samples;
  for (const Node& argument : arguments) {
    const Type& type = *argument.type;
    if (type.is(TypeKind::error)) return "";
    if (type.is(TypeKind::boolean)) {
      samples.push_back(true);
    } else if (type.is(TypeKind::real)) {
      samples.push_back(1.0);
    } else if (type.is(TypeKind::integer)) {
      type.is_signed ? samples.push_back(std::int64_t{1}) : samples.push_back(std::uint64_t{1});
    } else {
      samples.push_back(std::string("text"));
    }
  }
  try {
    static_cast<void>(fmt::vformat(pattern, samples));
  } catch (const fmt::format_error& error) {
    return error.what();
  }
  return "";
}

}  // namespace ebb::compiler
