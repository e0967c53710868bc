#include "program/page/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ebb::detail {

void Timeline::Bin::merge(const Bin& other) {
  count += other.count;
  mean_time = std::lerp(mean_time, other.mean_time, other.count / count);
  mean = std::lerp(mean, other.mean, other.count / count);
  low = std::min(low, other.low);
  high = std::max(high, other.high);
}

bool Timeline::shares_bin(double a, double b) const {
  return a == b || (width_ > 0 && std::floor(a / width_) == std::floor(b / width_));
}

void Timeline::add(double time, double value) {
  if (!std::isfinite(value)) return;
  const Bin one{time, 1, time, value, value, value};
  if (!bins_.empty() && shares_bin(bins_.back().start, time)) return bins_.back().merge(one);
  bins_.push_back(one);
  while (bins_.size() > bins_max) widen();
}

void Timeline::widen() {
  const double span = bins_.back().start - bins_.front().start;
  width_ = width_ > 0 ? 2 * width_ : std::max(span / bins_max, std::numeric_limits<double>::min());
  for (const Bin& bin : std::exchange(bins_, {})) {
    if (!bins_.empty() && shares_bin(bins_.back().start, bin.start)) {
      bins_.back().merge(bin);
    } else {
      bins_.push_back(bin);
    }
  }
}

Series Timeline::series(std::string name) const {
  Series series{Series::Style::line, std::move(name)};
  for (const Bin& bin : bins_) series.points.push_back({bin.mean_time, bin.mean, bin.low, bin.high});
  return series;
}

}  // namespace ebb::detail
