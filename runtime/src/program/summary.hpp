#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ebb/report.hpp"

namespace ebb::detail {

/// For people. The summary starts with the ending.
std::string ending_text(std::string_view model, const Report& report);
std::string summary_text(std::string_view model, const Options& options, const Report& report);
std::string progress_text(const Progress& progress, double until, double seconds);

std::string_view explanation(StopReason reason);
std::string ties_text(const Options& options);
std::string digest_text(const Report& report);

struct HistogramBar {
  double from;
  double to;
  std::uint64_t count;
};

/// Merges neighbouring bins until there are at most so many.
std::vector<HistogramBar> histogram_bars(const Stat& stat, std::size_t most);

/// For `--report`.
std::string summary_json(std::string_view model, const Options& options, const Report& report);

}  // namespace ebb::detail
