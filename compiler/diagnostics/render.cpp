#include "diagnostics/render.hpp"

#include <algorithm>

#include <llvm/Support/JSON.h>

#include "diagnostics/caret.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t shown_max = 50;

const char* label(const Diagnostic& diagnostic) {
  return diagnostic.kind->severity == Severity::error ? "error" : "warning";
}

std::vector<Diagnostic> by_file(const Diagnostics& diagnostics, const Sources& sources) {
  std::vector<Diagnostic> all = diagnostics.sorted();
  std::ranges::sort(all, {},
                    [&](const Diagnostic& one) { return std::pair(sources.file_of(one.span.begin), one.span.begin); });
  return all;
}

std::string render_one(const Diagnostic& diagnostic, const Sources& sources, const CaretPrinter& printer) {
  const auto entry = [&](Span span, const char* severity, const std::string& message) {
    if (span.begin == nullptr) return printer.entry(severity, message);
    const Position at = sources.position(span.begin);
    const auto offset = std::min(static_cast<std::size_t>(span.begin - at.line_text.data()), at.line_text.size());
    return printer.entry(severity, message,
                         {std::string(at.file), at.line, at.column, at.line_text.substr(0, offset),
                          at.line_text.substr(offset), static_cast<std::size_t>(span.end - span.begin)});
  };
  const std::string hint =
      diagnostic.suggestion.empty() ? "" : fmt::format("; did you mean '{}'?", diagnostic.suggestion);
  std::string text =
      entry(diagnostic.span, label(diagnostic), fmt::format("{}{} [{}]", diagnostic.message, hint, diagnostic.name()));
  for (const Note& note : diagnostic.notes) text += entry(note.span, "note", note.message);
  return text;
}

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
  const std::vector<Diagnostic> all = by_file(diagnostics, sources);
  std::string text;
  for (std::size_t i = 0; i < std::min(all.size(), shown_max); ++i)
    text += render_one(all[i], sources, CaretPrinter(colour));
  if (all.size() > shown_max) text += fmt::format("note: only the first {} messages are shown\n", shown_max);
  return text;
}

std::string render_json(const Diagnostics& diagnostics, const Sources& sources) {
  std::string text;
  llvm::raw_string_ostream out(text);
  llvm::json::OStream json(out, 2);
  json.array([&] {
    for (const Diagnostic& diagnostic : by_file(diagnostics, sources)) {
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
