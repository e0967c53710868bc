#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "ebb/report.hpp"

namespace ebb::detail {

/// Standard output, and the progress line that may share a terminal with it. A failed write is a ResourceError.
class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  void print(std::string_view line);
  void show(const Progress& progress, double until);
  /// It is ignored if the line was changed in the last tenth of a second.
  void show(const std::string& progress);
  void flush();

 private:
  void clear_progress();

  bool shows_progress_;
  bool progress_visible_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point last_shown_ = start_;
};

}  // namespace ebb::detail
