#include "ebb/detail/program/program.hpp"

#include <csignal>
#include <cstdio>

#include <fmt/core.h>

#include "program/launch.hpp"
#include "program/modes.hpp"

namespace ebb::detail {

namespace {

ExitStatus perform(const ModelInfo& model, const std::shared_ptr<const void>& values, std::span<const Param> params,
                   const RunOptions& run, const Harness& harness) {
  if (harness.link && run.task != Task::run) {
    throw UsageError(fmt::format("{} runs in one process, not on {} ranks: start it without mpirun", flag_of(run.task),
                                 harness.link->ranks()));
  }
  switch (run.task) {
    case Task::verify: return verify_engines(model, values, run);
    case Task::races: return find_races(model, values, run);
    case Task::order: return measure_orderings(model, values, run);
    case Task::explore: return explore(model, values, params, run);
    case Task::run: break;
  }
  return simulate(model, values, run, harness);
}

}  // namespace

int run_program(const ModelInfo& model, const char* doc, const std::shared_ptr<const void>& values,
                const std::vector<Param>& params, int argc, const char* const* argv, const Harness& harness) {
  // A closed pipe or a file size limit is then a failed write, and temporary files get removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const auto fail = [&](ExitStatus status, const char* message) {
    if (is_spokesman(harness)) std::fprintf(stderr, "%s: error: %s\n", model.name, message);
    if (harness.link) harness.link->leave(std::current_exception());
    return static_cast<int>(status);
  };
  try {
    RunOptions run = parse_command_line(model.name, doc, params, argc, argv);
    if (!run.help.empty()) {
      if (is_spokesman(harness)) std::fputs(run.help.c_str(), stdout);
      return 0;
    }
    run.notes += launch_notes(run.simulation, harness);
    if (is_spokesman(harness) && !run.quiet) std::fputs(run.notes.c_str(), stderr);
    return static_cast<int>(perform(model, values, params, run, harness));
  } catch (const UsageError& error) {
    return fail(ExitStatus::bad_usage, error.what());
  } catch (const Error& error) {
    return fail(ExitStatus::resource_limit, error.what());
  } catch (const std::bad_alloc&) {
    return fail(ExitStatus::resource_limit, "out of memory");
  }
}

}  // namespace ebb::detail
