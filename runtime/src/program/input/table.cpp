#include "program/input/table.hpp"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "ebb/detail/values/text.hpp"
#include "ebb/errors.hpp"
#include "program/csv_table.hpp"
#include "program/input/decode.hpp"
#include "program/input/header.hpp"
#include "program/input/numbers.hpp"

namespace ebb::detail {
namespace {

constexpr std::size_t cause_bytes_max = 300;

bool is_number(const Column& column) {
  using Kind = TypeInfo::Kind;
  return column.type.kind == Kind::real || column.type.kind == Kind::signed_integer ||
         column.type.kind == Kind::unsigned_integer;
}

std::string_view plain_bool(std::string_view text) {
  const std::string word = folded_name(text);
  if (word == "true" || word == "yes" || text == "1") return "true";
  return word == "false" || word == "no" || text == "0" ? "false" : text;
}

std::string_view plain_enumerator(std::string_view text, std::span<const char* const> names) {
  const auto is_alike = [&](const char* name) { return folded_name(name) == folded_name(text); };
  if (std::ranges::count(names, text) != 0 || std::ranges::count_if(names, is_alike) != 1) return text;
  return *std::ranges::find_if(names, is_alike);
}

/// It is also cut to a length that can be read.
std::string on_one_line(std::string text) {
  std::ranges::replace_if(text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return shortened(std::move(text), cause_bytes_max);
}

class TableLoader {
 public:
  TableLoader(const Param& input, const std::string& path)
      : input_(input), path_(path), text_(read_text(path)), header_(find_header(text_, input.columns, path)) {}

  void load() {
    input_.clear();
    for (Records rows = header_.rows; rows.next();) {
      const std::vector<Records::Field>& fields = rows.fields();
      if (rows.flaw() != nullptr) refuse(fields.back().line, fields.size() - 1, rows.flaw());
      if (is_blank(fields) || repeats_header(fields)) continue;
      check_width(fields);
      input_.add_row();
      for (std::size_t i = 0; i < input_.columns.size(); ++i) {
        const Records::Field& field = fields[header_.positions[i]];
        try {
          set(input_.columns[i], field.text);
        } catch (const UsageError& error) {
          refuse(field.line, header_.positions[i], error.what());
        }
      }
    }
  }

 private:
  [[noreturn]] void refuse(std::size_t line, std::size_t position, const std::string& cause) const {
    const std::string name = position < header_.names.size() ? fmt::format(" ({})", header_.names[position]) : "";
    throw UsageError(
        fmt::format("{}:{}: column {}{}: {}", path_, line, position + 1, on_one_line(name), on_one_line(cause)));
  }

  [[nodiscard]] bool is_all_text() const {
    return std::ranges::all_of(input_.columns,
                               [](const Column& one) { return one.type.kind == TypeInfo::Kind::string; });
  }

  /// In a table of text alone, quotes make a row of empty texts.
  [[nodiscard]] bool is_blank(const std::vector<Records::Field>& fields) const {
    return std::ranges::all_of(
        fields, [&](const Records::Field& one) { return one.text.empty() && !(one.is_quoted && is_all_text()); });
  }

  /// As it does where two files were joined. Text alone could be data.
  [[nodiscard]] bool repeats_header(const std::vector<Records::Field>& fields) const {
    return std::ranges::equal(fields, header_.names, {}, &Records::Field::text) && !is_all_text();
  }

  void check_width(const std::vector<Records::Field>& fields) const {
    for (std::size_t i = header_.names.size(); i < fields.size(); ++i) {
      if (!fields[i].text.empty())
        refuse(
            fields[i].line, i,
            fmt::format("the header has only {}; a field that holds the separator needs quotes", header_.names.size()));
    }
    for (const std::size_t position : header_.positions) {
      if (position >= fields.size()) refuse(fields.back().line, position, "the row ends before it");
    }
  }

  void set(const Column& column, std::string_view text) {
    if (column.type.kind == TypeInfo::Kind::string) return column.set(without_guard(text));
    if (text.empty()) throw UsageError("it is empty, and only text may be");
    if (column.type.kind == TypeInfo::Kind::boolean) return column.set(plain_bool(text));
    if (column.type.kind == TypeInfo::Kind::enumeration)
      return column.set(plain_enumerator(text, column.type.enumerators));
    const bool is_real = column.type.kind == TypeInfo::Kind::real;
    const std::string number = plain_number(text, is_ambiguous(text) ? mark_for(text, is_real) : decimal_mark_of(text));
    if (!is_real && number.find("E+") != std::string::npos && std::abs(parse_double(number)) >= 1e11)
      throw UsageError(fmt::format("a spreadsheet may have rounded '{}'; save it with all its digits", text));
    column.set(number);
  }

  /// The other numbers of the file decide, and failing them the custom that goes with its separator.
  char mark_for(std::string_view text, bool is_real) {
    if (!marks_) marks_ = marks_in_use();
    if (marks_->size() == 1) return marks_->front();
    const bool has_point = text.find('.') != std::string_view::npos;
    const char separator = header_.rows.separator();
    if (marks_->empty() && has_point && separator != ';') return '.';
    if (marks_->empty() && !has_point && separator == (is_real ? ';' : ',')) return is_real ? ',' : '.';
    throw UsageError(fmt::format("'{}' could be {} or {}; write it without grouping, or with a fourth decimal", text,
                                 plain_number(text, has_point ? ',' : '.'), plain_number(text, has_point ? '.' : ',')));
  }

  [[nodiscard]] std::string marks_in_use() const {
    std::string marks;
    for (Records rows = header_.rows; rows.next() && rows.flaw() == nullptr;) {
      for (std::size_t i = 0; i < input_.columns.size(); ++i) {
        if (!is_number(input_.columns[i]) || header_.positions[i] >= rows.fields().size()) continue;
        const char mark = decimal_mark_of(rows.fields()[header_.positions[i]].text);
        if (mark != 0 && marks.find(mark) == std::string::npos) marks += mark;
      }
    }
    return marks;
  }

  const Param& input_;
  const std::string& path_;
  std::string text_;
  Header header_;
  std::optional<std::string> marks_;
};

}  // namespace

void load_table(const Param& input, const std::string& path) { TableLoader(input, path).load(); }

}  // namespace ebb::detail
