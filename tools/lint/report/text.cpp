#include <fmt/core.h>

#include "diagnostics/caret.hpp"
#include "lint/report/render.hpp"

namespace ebb::lint {

std::string render_text(const std::vector<Finding>& findings, Files& files, bool colour) {
  const compiler::CaretPrinter printer(colour);
  const auto entry = [&](const Place& place, std::string_view severity, const std::string& message) {
    if (place.file.empty()) return printer.entry(severity, message);
    const Position at = files.position(place.file, place.begin);
    return printer.entry(severity, message,
                         {shown_path(place.file), at.line, at.column, at.before, at.after, place.end - place.begin});
  };
  std::string text;
  for (const Finding& finding : findings) {
    const CheckInfo& check = info(finding.check);
    text += entry(finding.place, check.severity, fmt::format("{} [{}]", finding.message, check.name));
    for (const Note& note : finding.notes) text += entry(note.place, "note", note.text);
  }
  return text;
}

}  // namespace ebb::lint
