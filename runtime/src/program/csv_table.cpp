#include "program/csv_table.hpp"

#include "ebb/detail/values/text.hpp"

namespace ebb::detail {
namespace {

// A spreadsheet would run text that starts like a formula, so an apostrophe goes before it. Text that starts with an
// apostrophe gets one too, so a reader can always drop the first.
bool needs_guard(std::string_view text) {
  const std::size_t visible = text.find_first_not_of(' ');
  return text.starts_with('\'') ||
         (visible != std::string::npos && std::string_view("=+-@\t\r\n").find(text[visible]) != std::string::npos);
}

void append_text(std::string& line, const std::string& text) {
  const bool quoted =
      text.find_first_of(",;\"\t\r\n") != std::string::npos || text.starts_with(' ') || text.ends_with(' ');
  if (quoted) line += '"';
  if (needs_guard(text)) line += '\'';
  for (const char c : text) line.append(c == '"' ? 2 : 1, c);
  if (quoted) line += '"';
}

}  // namespace

void append_cell(std::string& line, const Cell& cell) {
  if (cell.is_text) {
    append_text(line, cell.text);
  } else {
    line += cell.text;
  }
}

std::string_view without_guard(std::string_view text) {
  return text.starts_with('\'') && needs_guard(text.substr(1)) ? text.substr(1) : text;
}

CsvTable::CsvTable(const OutputInfo& info, const std::filesystem::path& folder)
    : info_(info), file_(path_of(info, folder)), line_("time") {
  for (const std::string& column : info.columns()) line_.append(",").append(column);
  file_.write(line_ += '\n');
}

void CsvTable::add_row(double time, const std::byte* row) {
  cells_.clear();
  info_.cells(row, cells_);
  line_.clear();
  append_number(line_, time);
  for (const Cell& cell : cells_) {
    line_ += ',';
    append_cell(line_, cell);
  }
  file_.write(line_ += '\n');
}

}  // namespace ebb::detail
