#include "program/input/header.hpp"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "ebb/errors.hpp"

namespace ebb::detail {
namespace {

constexpr std::size_t lines_above_header_max = 100;
/// An unclosed quote in a title must not have the whole file read for each line.
constexpr std::size_t header_bytes_max = std::size_t{1} << 20U;

/// Those that are spelled exactly, if there are any.
std::vector<std::size_t> fields_named(const std::vector<std::string>& names, std::string_view column) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == column) exact.push_back(i);
    if (folded_name(names[i]) == folded_name(column)) alike.push_back(i);
  }
  return exact.empty() ? alike : exact;
}

struct Candidate {
  std::string_view text;
  std::size_t line;
  char separator;
  std::vector<std::string> names{};
  std::vector<std::string> missing{};
};

/// With a single column any separator would do, and the first is the one that leaves a decimal comma alone.
Candidate best_reading(std::string_view text, std::size_t line, std::span<const Column> columns) {
  std::optional<Candidate> best;
  for (const char separator : {'\t', ';', ',', '|'}) {
    Candidate candidate{text, line, separator};
    Records records(text.substr(0, header_bytes_max), separator, line);
    if (records.next() && records.flaw() == nullptr) {
      for (const Records::Field& field : records.fields()) candidate.names.emplace_back(field.text);
    }
    for (const Column& column : columns) {
      if (fields_named(candidate.names, column.name).empty()) candidate.missing.emplace_back(column.name);
    }
    if (!best || candidate.missing.size() < best->missing.size()) best = std::move(candidate);
  }
  return *std::move(best);
}

Header header_from(const Candidate& found, std::span<const Column> columns, const std::string& path) {
  Header header{Records(found.text, found.separator, found.line), found.names, {}};
  header.rows.next();
  for (const Column& column : columns) {
    const std::vector<std::size_t> fields = fields_named(found.names, column.name);
    if (fields.size() > 1) {
      throw UsageError(fmt::format("{}:{}: columns {} and {} could both be '{}'", path, found.line, fields[0] + 1,
                                   fields[1] + 1, column.name));
    }
    if (std::ranges::count(header.positions, fields.front()) != 0) {
      throw UsageError(fmt::format("{}:{}: column {} fits two of the input's columns; spell them as the model does",
                                   path, found.line, fields[0] + 1));
    }
    header.positions.push_back(fields.front());
  }
  return header;
}

}  // namespace

std::string folded_name(std::string_view name) {
  std::string folded;
  for (const char c : name) {
    if (c != ' ' && c != '_' && c != '-') folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return folded;
}

Header find_header(std::string_view text, std::span<const Column> columns, const std::string& path) {
  std::optional<Candidate> nearest;
  for (std::size_t line = 1; !text.empty() && line <= lines_above_header_max + 1; ++line) {
    Candidate candidate = best_reading(text, line, columns);
    if (candidate.missing.empty()) return header_from(candidate, columns, path);
    if (!nearest || candidate.missing.size() < nearest->missing.size()) nearest = std::move(candidate);
    text.remove_prefix(line_length(text));
  }
  if (!nearest) throw UsageError(fmt::format("'{}' is empty; even a table with no rows needs its header", path));
  if (nearest->missing.size() == columns.size()) {
    throw UsageError(
        fmt::format("{}: no header was found; it must name these columns, separated by commas, semicolons or tabs: {}",
                    path, fmt::join(nearest->missing, ", ")));
  }
  throw UsageError(fmt::format("{}:{}: the header has no column '{}'; it has: {}", path, nearest->line,
                               fmt::join(nearest->missing, "' or '"), fmt::join(nearest->names, ", ")));
}

}  // namespace ebb::detail
