#include "program/page/chart.hpp"

#include <span>

#include "ebb/detail/values/text.hpp"
#include "program/page/axis.hpp"
#include "program/page/html.hpp"

namespace ebb::detail {
namespace {

class Plot {
 public:
  static constexpr std::size_t colours = 8;

  Plot(const Chart& chart, std::span<const Series> series) : chart_(chart), series_(series) {
    bool has_marks = false;
    // All of a chart's figures have the same axes.
    for (const Series& one : chart.series) {
      const bool is_bars = one.style == Series::Style::bars;
      has_marks |= one.style == Series::Style::intervals || one.points.size() == 1;
      if (is_bars) y_.cover(0);
      for (const Series::Point& point : one.points) x_.cover(point.x);
      for (const Series::Point& point : visible(one)) {
        is_empty_ = false;
        y_.cover(point.y);
        for (const double end : {point.low, point.high}) (is_bars ? x_ : y_).cover(end);
      }
    }
    if (!chart.categories.empty()) {
      x_.cover(-0.5);
      x_.cover(static_cast<double>(chart.categories.size()) - 0.5);
    }
    x_.settle(has_marks && chart.categories.empty() ? 0.05 : 0);
    y_.settle(0.05);
  }

  [[nodiscard]] std::string html() const {
    if (is_empty_) return element("p", chart_.title + " has no finite value to draw.");
    std::string marks;
    std::string legend;
    for (std::size_t i = 0; i < series_.size(); ++i) {
      marks += fmt::format("<g class=\"s{}\">{}</g>\n", i, shapes(series_[i]));
      if (!series_[i].name.empty()) legend += fmt::format("<li class=\"s{}\">{}</li>", i, escaped(series_[i].name));
    }
    return fmt::format(
        "<figure><figcaption>{0}</figcaption>\n<svg viewBox=\"0 0 {1} {2}\" role=\"img\" aria-label=\"{0}: {3} against "
        "{4}\">\n{5}{6}</svg>\n<ul>{7}</ul>{8}</figure>\n",
        escaped(chart_.title), width, height, escaped(chart_.y_label), escaped(chart_.x_label), frame(), marks, legend,
        chart_.note.empty() ? "" : element("p", chart_.note));
  }

 private:
  static constexpr double width = 560;
  static constexpr double height = 280;
  static constexpr double left = 84;
  static constexpr double right = width - 24;
  static constexpr double top = 12;
  static constexpr double bottom = height - 44;

  static std::vector<Series::Point> visible(const Series& series) {
    std::vector<Series::Point> points = series.points;
    std::erase_if(points,
                  [](const Series::Point& point) { return !std::isfinite(point.x) || !std::isfinite(point.y); });
    for (Series::Point& point : points) {
      if (!std::isfinite(point.low) || !std::isfinite(point.high)) point.low = point.high = point.y;
    }
    return points;
  }

  [[nodiscard]] std::vector<Axis::Tick> x_ticks() const {
    if (chart_.categories.empty()) return x_.ticks();
    const std::size_t count = chart_.categories.size();
    const std::size_t stride = (count + 7) / 8;
    const std::size_t room = 60 / ((count + stride - 1) / stride);
    std::vector<Axis::Tick> ticks;
    for (std::size_t i = 0; i < count; i += stride)
      ticks.push_back({x_.pixel(static_cast<double>(i)), shortened(chart_.categories[i], room)});
    return ticks;
  }

  [[nodiscard]] std::string frame() const {
    std::string svg;
    const auto text = [&](double x, double y, const char* anchor, const std::string& words, const char* more = "") {
      svg += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y, anchor, more,
                         escaped(words));
    };
    std::string grid = fmt::format("M{} {}H{}", left, bottom, right);
    for (const Axis::Tick& tick : y_.ticks()) {
      grid += fmt::format("M{} {:.1f}H{}", left, tick.pixel, right);
      text(left - 6, tick.pixel + 4, "end", tick.text);
    }
    for (const Axis::Tick& tick : x_ticks()) {
      grid += fmt::format("M{:.1f} {}v5", tick.pixel, bottom);
      text(tick.pixel, bottom + 19, "middle", tick.text);
    }
    text((left + right) / 2, height - 6, "middle", shortened(chart_.x_label, 60));
    text(-(top + bottom) / 2, 13, "middle", shortened(chart_.y_label, 30), " transform=\"rotate(-90)\"");
    return fmt::format("<path class=\"grid\" d=\"{}\"/>{}\n", grid, svg);
  }

  [[nodiscard]] std::string place(double x, double y) const {
    return fmt::format("{:.1f},{:.1f} ", x_.pixel(x), y_.pixel(y));
  }

  [[nodiscard]] std::string shapes(const Series& series) const {
    using Style = Series::Style;
    const std::vector<Series::Point> points = visible(series);
    std::string svg;
    std::string line;
    std::string band;
    for (const Series::Point& point : points) {
      line += place(point.x, point.y);
      band += place(point.x, point.high);
      const std::string tip = point.tip.empty() ? "" : "<title>" + escaped(point.tip) + "</title>";
      const double x = x_.pixel(point.x);
      if (series.style == Style::bars) {
        const double across = x_.pixel(point.high) - x_.pixel(point.low);
        svg += fmt::format(R"(<rect class="solid" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}">{}</rect>)",
                           x_.pixel(point.low), y_.pixel(point.y), across > 4 ? across - 1 : across,
                           y_.pixel(0) - y_.pixel(point.y), tip);
        continue;
      }
      if (series.style == Style::intervals || (points.size() == 1 && point.low != point.high)) {
        svg += fmt::format(R"(<path class="line" d="M{:.1f} {:.1f}h8m-4 0V{:.1f}m-4 0h8"/>)", x - 4,
                           y_.pixel(point.low), y_.pixel(point.high));
      }
      if (series.style != Style::line || points.size() <= 40) {
        svg += fmt::format(R"(<circle class="solid" cx="{:.1f}" cy="{:.1f}" r="{}">{}</circle>)", x, y_.pixel(point.y),
                           series.style == Style::line && points.size() > 1 ? 1.5 : 3, tip);
      }
    }
    if (series.style == Style::bars || series.style == Style::dots || !chart_.categories.empty()) return svg;
    for (std::size_t i = points.size(); i-- > 0;) band += place(points[i].x, points[i].low);
    const bool has_band = series.style == Style::line && std::ranges::any_of(points, [](const Series::Point& point) {
                            return point.low != point.high;
                          });
    return (has_band ? fmt::format(R"(<polygon class="band" points="{}"/>)", band) : "") +
           fmt::format(R"(<polyline class="line" points="{}"/>{})", line, svg);
  }

  const Chart& chart_;
  std::span<const Series> series_;
  Axis x_{left, right};
  Axis y_{bottom, top};
  bool is_empty_ = true;
};

}  // namespace

std::string draw(const Chart& chart) {
  constexpr std::size_t figures_max = 8;
  std::string html;
  std::span rest(chart.series);
  for (std::size_t figures = 0; !rest.empty() && figures < figures_max; ++figures) {
    const std::size_t count = std::min(rest.size(), Plot::colours);
    html += Plot(chart, rest.first(count)).html();
    rest = rest.subspan(count);
  }
  return rest.empty()
             ? html
             : html + element("p", fmt::format("{} more series of {} are not drawn.", rest.size(), chart.title));
}

}  // namespace ebb::detail
