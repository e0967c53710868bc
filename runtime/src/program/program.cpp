#include "ebb/program.hpp"

#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <deque>
#include <system_error>

#include <fmt/core.h>
#include <unistd.h>

#include "program/command_line.hpp"
#include "program/csv_table.hpp"
#include "program/summary.hpp"

namespace ebb::detail {
namespace {

enum ExitStatus : std::uint8_t { success = 0, bad_usage = 2, fault = 3, resource_limit = 4, interrupted = 130 };

/// While it lives, SIGINT and SIGTERM cancel the simulation. A second one ends the process.
class Interrupts {
 public:
  explicit Interrupts(Simulator& simulator) {
    target = &simulator;
    struct sigaction action{};
    action.sa_handler = [](int) { target.load()->cancel(); };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
  }
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  ~Interrupts() {
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
  }

 private:
  static inline std::atomic<Simulator*> target = nullptr;
};

/// Standard output, and the progress line that may share a terminal with it.
class Console {
 public:
  explicit Console(bool quiet) : shows_progress_(!quiet && isatty(STDERR_FILENO) != 0) {}
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() {
    clear_progress();
    std::fflush(stdout);
  }

  void print(std::string_view line) {
    clear_progress();
    check(std::fwrite(line.data(), 1, line.size(), stdout) == line.size() && std::fputc('\n', stdout) != EOF);
  }

  void show(const Progress& progress, double until) {
    check(std::fflush(stdout) == 0);
    if (!shows_progress_) return;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    std::fprintf(stderr, "\r%s\033[K", progress_text(progress, until, elapsed.count()).c_str());
    progress_visible_ = true;
  }

  void flush() {
    clear_progress();
    check(std::fflush(stdout) == 0);
  }

 private:
  static void check(bool written) {
    if (!written) throw ResourceError("cannot write standard output: " + std::generic_category().message(errno));
  }

  void clear_progress() {
    if (std::exchange(progress_visible_, false)) std::fputs("\r\033[K", stderr);
  }

  bool shows_progress_;
  bool progress_visible_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

std::deque<CsvTable> open_tables(const ModelInfo& model, const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw ResourceError(fmt::format("cannot create the folder '{}': {}", folder.string(), error.message()));
  std::deque<CsvTable> tables;
  for (const OutputInfo& output : model.outputs) tables.emplace_back(output, folder);
  return tables;
}

void keep_partial(std::deque<CsvTable>& tables) {
  for (CsvTable& table : tables) {
    std::fprintf(stderr, "note: the rows up to the early end are in '%s'\n", table.file().commit_partial().c_str());
  }
}

ExitStatus simulate(const ModelInfo& model, const std::shared_ptr<const void>& values, const RunOptions& run) {
  Simulator simulator(model, values, run.simulation);
  std::deque<CsvTable> tables = run.out ? open_tables(model, *run.out) : std::deque<CsvTable>{};
  std::optional<OutputFile> report_file;
  if (run.report) report_file.emplace(*run.report);

  const double until = run.until.value_or(simulator.default_until());
  Console console(run.quiet);
  simulator.on_print([&](std::string_view line) { console.print(line); });
  simulator.on_progress([&](const Progress& progress) { console.show(progress, until); });
  for (std::uint32_t i = 0; i < tables.size(); ++i) {
    simulator.on_row(i, [&table = tables[i]](double time, const std::byte* row) { table.add_row(time, row); });
  }

  Report report;
  try {
    const Interrupts interrupts(simulator);
    simulator.run_until(until);
    report = simulator.finish();
  } catch (const Fault& error) {
    console.flush();
    std::fprintf(stderr, "%s\n", error.what());
    keep_partial(tables);
    return fault;
  }
  console.flush();
  if (!run.quiet) std::fputs(summary_text(model.name, report).c_str(), stderr);
  const bool whole = report.stop_reason != StopReason::interrupted;
  if (whole) {
    for (CsvTable& table : tables) table.file().commit();
  } else {
    keep_partial(tables);
  }
  if (report_file) {
    report_file->write(summary_json(model.name, run.simulation.seed, report));
    report_file->commit();
  }
  return whole ? success : interrupted;
}

}  // namespace

int run_program(const ModelInfo& model, const char* doc, const std::shared_ptr<const void>& values,
                const std::vector<Param>& params, int argc, const char* const* argv) {
  // A closed pipe or a file size limit is then a failed write, and temporary files get removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const auto fail = [&](ExitStatus status, const char* message) {
    std::fprintf(stderr, "%s: error: %s\n", model.name, message);
    return status;
  };
  try {
    const RunOptions run = parse_command_line(model.name, doc, params, argc, argv);
    if (run.help.empty()) return simulate(model, values, run);
    std::fputs(run.help.c_str(), stdout);
    return success;
  } catch (const UsageError& error) {
    return fail(bad_usage, error.what());
  } catch (const ResourceError& error) {
    return fail(resource_limit, error.what());
  } catch (const std::bad_alloc&) {
    return fail(resource_limit, "out of memory");
  }
}

}  // namespace ebb::detail
