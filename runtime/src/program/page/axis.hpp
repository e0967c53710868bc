#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include <fmt/format.h>

namespace ebb::detail {

/// Maps values of any size to a stretch of pixels, and finds round numbers to label.
class Axis {
 public:
  struct Tick {
    double pixel;
    std::string text;
  };

  Axis(double first_pixel, double last_pixel) : first_pixel_(first_pixel), last_pixel_(last_pixel) {}

  void cover(double value) {
    if (!std::isfinite(value)) return;
    low_ = std::min(low_, bounded(value));
    high_ = std::max(high_, bounded(value));
  }

  /// Call it once all is covered. The margin is a share of the range, and never takes the axis past zero.
  void settle(double margin) {
    if (low_ > high_) low_ = high_ = 0;
    const double size = std::max(std::abs(low_), std::abs(high_));
    const bool is_flat = high_ - low_ <= std::max(size * 1e-12, 1e-300);
    const double padding = is_flat ? (size > 1e-290 ? size / 10 : 1) : (high_ - low_) * margin;
    low_ = low_ >= 0 ? std::max(0.0, low_ - padding) : low_ - padding;
    high_ += padding;
  }

  [[nodiscard]] double pixel(double value) const {
    return first_pixel_ + (bounded(value) - low_) / (high_ - low_) * (last_pixel_ - first_pixel_);
  }

  [[nodiscard]] std::vector<Tick> ticks() const {
    const double least = (high_ - low_) / 6;
    const double power = std::pow(10, std::floor(std::log10(least)));
    const double step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    std::vector<Tick> all;
    for (auto i = std::llround(std::ceil(low_ / step)); static_cast<double>(i) * step <= high_ + step * 1e-6; ++i)
      all.push_back({pixel(static_cast<double>(i) * step), label(static_cast<double>(i) * step, step)});
    return all;
  }

 private:
  static double bounded(double value) { return std::clamp(value, -1e307, 1e307); }

  [[nodiscard]] std::string label(double value, double step) const {
    const double size = std::max(std::abs(low_), std::abs(high_));
    const int digits = std::max(3, static_cast<int>(std::ceil(std::log10(size / step))) + 1);
    if (value == 0 || size < 1e4 || size >= 1e12)
      return fmt::format("{:.{}g}", value, size < 1e4 ? std::max(digits, 4) : digits);
    const int thousands = static_cast<int>(std::log10(size)) / 3;
    return fmt::format("{:.{}g}{}", value / std::pow(1000, thousands), digits, " kMG"[thousands]);
  }

  double first_pixel_;
  double last_pixel_;
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

}  // namespace ebb::detail
