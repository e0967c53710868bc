#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "program/page/chart.hpp"

namespace ebb::detail {

/// Any number of values over time, in bounded memory. They are merged into bins, whose width doubles as needed.
class Timeline {
 public:
  static constexpr std::size_t bins_max = 400;

  /// Times must not fall. A value that is not finite is left out.
  void add(double time, double value);

  /// Each bin's mean, with a band from its least value to its greatest.
  [[nodiscard]] Series series(std::string name) const;

 private:
  struct Bin {
    void merge(const Bin& other);

    /// Of its first value.
    double start;
    double count;
    double mean_time;
    double mean;
    double low;
    double high;
  };

  [[nodiscard]] bool shares_bin(double a, double b) const;
  void widen();

  std::vector<Bin> bins_;
  /// Zero while each time has its own bin.
  double width_ = 0;
};

}  // namespace ebb::detail
