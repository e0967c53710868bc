#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ebb::detail {

struct Series {
  enum class Style : std::uint8_t {
    line,  ///< With a band from `low` to `high`.
    dots,
    intervals,  ///< Joined dots, each with a bar from `low` to `high`.
    bars,       ///< Here `low` and `high` are a bar's left and right edges.
  };

  /// One whose place is not finite is left out.
  struct Point {
    double x;
    double y;
    double low = y;
    double high = y;
    /// Shown under the pointer, except on a line.
    std::string tip = {};
  };

  Style style;
  /// For the legend, if it is not empty.
  std::string name = {};
  std::vector<Point> points = {};
};

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series = {};
  /// If there are any, they name the places 0, 1 and so on along the axis.
  std::vector<std::string> categories = {};
  std::string note = {};
};

/// As HTML, with inline SVG. With more series than colours, it makes several figures.
std::string draw(const Chart& chart);

}  // namespace ebb::detail
