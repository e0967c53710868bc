#pragma once

#include <string>
#include <string_view>

#include "ebb/report.hpp"

namespace ebb::detail {

/// For people. The summary starts with the ending.
std::string ending_text(std::string_view model, const Report& report);
std::string summary_text(std::string_view model, const Report& report);
std::string progress_text(const Progress& progress, double until, double seconds);

/// For `--report`.
std::string summary_json(std::string_view model, std::uint64_t seed, const Report& report);

}  // namespace ebb::detail
