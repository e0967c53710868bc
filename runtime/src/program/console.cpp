#include "program/console.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include <unistd.h>

#include "ebb/errors.hpp"
#include "program/summary.hpp"

namespace ebb::detail {
namespace {

void check_written(bool written) {
  if (!written) throw ResourceError("cannot write standard output: " + std::generic_category().message(errno));
}

}  // namespace

Console::Console(bool quiet) : shows_progress_(!quiet && isatty(STDERR_FILENO) != 0) {}

Console::~Console() {
  clear_progress();
  std::fflush(stdout);
}

void Console::print(std::string_view line) {
  clear_progress();
  check_written(std::fwrite(line.data(), 1, line.size(), stdout) == line.size() && std::fputc('\n', stdout) != EOF);
}

void Console::show(const Progress& progress, double until) {
  show(
      progress_text(progress, until, std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count()));
}

void Console::show(const std::string& progress) {
  const auto now = std::chrono::steady_clock::now();
  if (now - last_shown_ < std::chrono::milliseconds(95)) return;
  last_shown_ = now;
  check_written(std::fflush(stdout) == 0);
  if (!shows_progress_) return;
  std::fprintf(stderr, "\r%s\033[K", progress.c_str());
  progress_visible_ = true;
}

void Console::flush() {
  clear_progress();
  check_written(std::fflush(stdout) == 0);
}

void Console::clear_progress() {
  if (std::exchange(progress_visible_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace ebb::detail
