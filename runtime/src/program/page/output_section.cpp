#include "program/page/output_section.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/core.h>

#include "ebb/detail/values/text.hpp"
#include "program/page/html.hpp"

namespace ebb::detail {

OutputSection::OutputSection(const OutputInfo& info)
    : info_(info),
      columns_(info.columns()),
      first_rows_{columns_},
      all_{"", std::vector<Timeline>(columns_.size() + 1)} {
  first_rows_[0].insert(first_rows_[0].begin(), "time");
}

OutputSection::Group* OutputSection::group_of_row() {
  constexpr std::size_t groups_max = 8;
  const auto label = std::ranges::find_if(cells_, &Cell::is_text);
  if (!is_grouped_ || label == cells_.end()) return nullptr;
  if (const auto found = std::ranges::find(groups_, label->text, &Group::name); found != groups_.end()) return &*found;
  if (groups_.size() < groups_max)
    return &groups_.emplace_back(Group{label->text, std::vector<Timeline>(columns_.size() + 1)});
  is_grouped_ = false;
  groups_.clear();
  return nullptr;
}

void OutputSection::add_to(Group& group, double time) const {
  group.timelines.back().add(time, ++group.rows);
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const std::string& text = cells_[i].text;
    if (!cells_[i].is_text)
      group.timelines[i].add(time, text == "true" ? 1 : text == "false" ? 0 : number_in(text).value_or(NAN));
  }
}

void OutputSection::add_row(double time, const std::byte* row) {
  constexpr std::size_t rows_shown = 20;
  cells_.clear();
  info_.cells(row, cells_);
  add_to(all_, time);
  if (Group* group = group_of_row()) add_to(*group, time);
  if (first_rows_.size() > rows_shown) return;
  std::vector<std::string>& shown = first_rows_.emplace_back(1, fmt::format("{}", time));
  for (const Cell& cell : cells_) shown.push_back(shortened(cell.text, 200));
}

std::string OutputSection::chart_of(std::size_t column, const std::string& label) const {
  Chart chart{fmt::format("{}: {}", info_.name, label), "time", label};
  for (const Group& group : groups_.size() > 1 ? std::span(groups_) : std::span(&all_, 1))
    chart.series.push_back(group.timelines[column].series(shortened(group.name, 80)));
  return draw(chart);
}

std::string OutputSection::html() const {
  std::string heading =
      element("h3", fmt::format("{}: {}", info_.name, counted(static_cast<std::uint64_t>(all_.rows), "row")));
  if (all_.rows == 0) return heading;
  std::string charts;
  for (std::size_t i = 0; i < cells_.size(); ++i) charts += cells_[i].is_text ? "" : chart_of(i, columns_[i]);
  return fmt::format("{}{}<details><summary>The first rows</summary>\n{}</details>\n", heading,
                     gallery(charts + chart_of(columns_.size(), "rows so far")), html_table(first_rows_, 0));
}

}  // namespace ebb::detail
