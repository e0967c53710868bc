#include "diagnostics/render.hpp"

#include <algorithm>

#include <llvm/Support/JSON.h>
#include <llvm/Support/Unicode.h>

namespace ebb::compiler {
namespace {

constexpr std::size_t shown_max = 50;
constexpr std::ptrdiff_t context_max = 100;

const char* label(const Diagnostic& diagnostic) {
  return diagnostic.kind->severity == Severity::error ? "error" : "warning";
}

// Control characters would act on the terminal and misplace the caret.
std::string harmless(std::string_view text) {
  std::string result(text);
  std::replace_if(result.begin(), result.end(), [](char c) { return (c >= 0 && c < ' ') || c == '\x7f'; }, ' ');
  return result;
}

// LLVM's own caret printer gives up on a line that is not ASCII.
std::size_t width(const std::string& text) {
  const int columns = llvm::sys::unicode::columnWidthUTF8(text);
  if (columns >= 0) return static_cast<std::size_t>(columns);
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; }));
}

class TextRenderer {
 public:
  TextRenderer(const Sources& sources, bool colour) : sources_(sources), colour_(colour) {}

  std::string render(const Diagnostic& diagnostic) const {
    const std::string hint =
        diagnostic.suggestion.empty() ? "" : fmt::format("; did you mean '{}'?", diagnostic.suggestion);
    const char* code = diagnostic.kind->severity == Severity::error ? "1;31" : "1;35";
    std::string text =
        entry(diagnostic.span, paint(code, std::string(label(diagnostic)) + ":"),
              paint("1", fmt::format("{}{} [{}]", harmless(diagnostic.message), hint, diagnostic.name())));
    for (const Note& note : diagnostic.notes) text += entry(note.span, paint("1;36", "note:"), harmless(note.message));
    return text;
  }

 private:
  std::string paint(const char* code, const std::string& text) const {
    return colour_ ? fmt::format("\033[{}m{}\033[0m", code, text) : text;
  }

  std::string entry(Span span, const std::string& kind, const std::string& message) const {
    if (span.begin == nullptr) return fmt::format("  {} {}\n", kind, message);
    const Position at = sources_.position(span.begin);
    const char* const line_end = at.line_text.data() + at.line_text.size();
    const char* first = span.begin - std::min(span.begin - at.line_text.data(), context_max);
    const char* last = span.begin + std::min(line_end - span.begin, context_max);
    while ((*first & 0xc0) == 0x80) ++first;
    while ((*last & 0xc0) == 0x80) ++last;
    const std::size_t indent = width(harmless({first, span.begin}));
    const std::size_t length = std::max<std::size_t>(1, width(harmless({span.begin, std::min(span.end, last)})));
    return fmt::format("{} {} {}\n{:>5} | {}\n{:>{}} | {}{}\n",
                       paint("1", fmt::format("{}:{}:{}:", at.file, at.line, at.column)), kind, message, at.line,
                       harmless({first, last}), "", std::max<std::size_t>(5, std::to_string(at.line).size()),
                       std::string(indent, ' '), paint("1;32", "^" + std::string(length - 1, '~')));
  }

  const Sources& sources_;
  bool colour_;
};

void write_place(llvm::json::OStream& json, const Sources& sources, Span span) {
  if (span.begin == nullptr) return;
  const Position begin = sources.position(span.begin);
  const Position end = sources.position(span.end);
  json.attribute("file", llvm::json::isUTF8(begin.file) ? std::string(begin.file) : llvm::json::fixUTF8(begin.file));
  json.attribute("line", begin.line);
  json.attribute("column", begin.column);
  json.attribute("end_line", end.line);
  json.attribute("end_column", end.column);
}

}  // namespace

std::string render_text(const Diagnostics& diagnostics, const Sources& sources, bool colour) {
  const std::vector<Diagnostic> all = diagnostics.sorted();
  std::string text;
  for (std::size_t i = 0; i < std::min(all.size(), shown_max); ++i)
    text += TextRenderer(sources, colour).render(all[i]);
  if (all.size() > shown_max) text += fmt::format("note: only the first {} messages are shown\n", shown_max);
  return text;
}

std::string render_json(const Diagnostics& diagnostics, const Sources& sources) {
  std::string text;
  llvm::raw_string_ostream out(text);
  llvm::json::OStream json(out, 2);
  json.array([&] {
    for (const Diagnostic& diagnostic : diagnostics.sorted()) {
      json.object([&] {
        write_place(json, sources, diagnostic.span);
        json.attribute("severity", label(diagnostic));
        json.attribute("name", diagnostic.name());
        json.attribute("message", diagnostic.message);
        if (!diagnostic.suggestion.empty()) json.attribute("suggestion", diagnostic.suggestion);
        json.attributeArray("notes", [&] {
          for (const Note& note : diagnostic.notes) {
            json.object([&] {
              write_place(json, sources, note.span);
              json.attribute("message", note.message);
            });
          }
        });
      });
    }
  });
  out << '\n';
  return text;
}

}  // namespace ebb::compiler
