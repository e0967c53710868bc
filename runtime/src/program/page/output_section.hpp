#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ebb/detail/model/info.hpp"
#include "program/figures.hpp"
#include "program/page/timeline.hpp"

namespace ebb::detail {

/// One `output` on a page: each numeric column over time, and the first rows. If its first column of text has only a
/// few values, as an enum has, each gets its own series.
class OutputSection {
 public:
  explicit OutputSection(const OutputInfo& info);

  void add_row(double time, const std::byte* row);
  [[nodiscard]] std::string html() const;

 private:
  struct Group {
    std::string name;
    /// One for each column, and one for the count of rows.
    std::vector<Timeline> timelines;
    double rows = 0;
  };

  /// Null once there are too many.
  Group* group_of_row();
  void add_to(Group& group, double time) const;
  [[nodiscard]] std::string chart_of(std::size_t column, const std::string& label) const;

  const OutputInfo& info_;
  std::vector<std::string> columns_;
  std::vector<Cell> cells_;
  TextTable first_rows_;
  Group all_;
  std::vector<Group> groups_;
  bool is_grouped_ = true;
};

}  // namespace ebb::detail
