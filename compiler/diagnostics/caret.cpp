#include "diagnostics/caret.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Unicode.h>

namespace ebb::compiler {
namespace {

constexpr std::size_t context_max = 100;

bool continues(char c) { return (c & 0xc0) == 0x80; }

// Control characters would act on the terminal and misplace the caret.
std::string harmless(std::string_view text) {
  std::string result = llvm::json::isUTF8(text) ? std::string(text) : llvm::json::fixUTF8(text);
  std::replace_if(result.begin(), result.end(), [](char c) { return (c >= 0 && c < ' ') || c == '\x7f'; }, ' ');
  return result;
}

// LLVM's own caret printer gives up on a line that is not ASCII.
std::size_t width(const std::string& text) {
  const int columns = llvm::sys::unicode::columnWidthUTF8(text);
  if (columns >= 0) return static_cast<std::size_t>(columns);
  return text.size() - static_cast<std::size_t>(std::count_if(text.begin(), text.end(), continues));
}

}  // namespace

std::string CaretPrinter::paint(const char* code, const std::string& text) const {
  return colour_ ? fmt::format("\033[{}m{}\033[0m", code, text) : text;
}

std::string CaretPrinter::headline(std::string_view severity, std::string_view message) const {
  const char* code = severity == "error" ? "1;31" : severity == "warning" ? "1;35" : "1;36";
  return fmt::format("{} {}\n", paint(code, fmt::format("{}:", severity)),
                     severity == "note" ? harmless(message) : paint("1", harmless(message)));
}

std::string CaretPrinter::entry(std::string_view severity, std::string_view message) const {
  return (severity == "note" ? "  " : "") + headline(severity, message);
}

std::string CaretPrinter::entry(std::string_view severity, std::string_view message, const Excerpt& at) const {
  std::string_view before = at.before.substr(at.before.size() - std::min(at.before.size(), context_max));
  while (before.size() < at.before.size() && !before.empty() && continues(before.front())) before.remove_prefix(1);
  std::size_t kept = std::min(at.after.size(), context_max);
  while (kept < at.after.size() && continues(at.after[kept])) ++kept;
  const std::string_view after = at.after.substr(0, kept);
  const std::size_t length = std::max<std::size_t>(1, width(harmless(after.substr(0, at.length))));
  return fmt::format("{} {}{:>5} | {}{}\n{:>{}} | {}{}\n",
                     paint("1", fmt::format("{}:{}:{}:", harmless(at.file), at.line, at.column)),
                     headline(severity, message), at.line, harmless(before), harmless(after), "",
                     std::max<std::size_t>(5, std::to_string(at.line).size()),
                     std::string(width(harmless(before)), ' '), paint("1;32", "^" + std::string(length - 1, '~')));
}

}  // namespace ebb::compiler
