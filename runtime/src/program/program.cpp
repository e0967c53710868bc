#include "ebb/program.hpp"

#include <csignal>
#include <cstdio>

#include "program/modes.hpp"

namespace ebb::detail {

namespace {

ExitStatus perform(const ModelInfo& model, const std::shared_ptr<const void>& values, std::span<const Param> params,
                   const RunOptions& run) {
  switch (run.task) {
    case Task::verify: return verify_engines(model, values, run);
    case Task::races: return find_races(model, values, run);
    case Task::order: return measure_orderings(model, values, run);
    case Task::explore: return explore(model, values, params, run);
    case Task::run: break;
  }
  return simulate(model, values, run);
}

}  // namespace

int run_program(const ModelInfo& model, const char* doc, const std::shared_ptr<const void>& values,
                const std::vector<Param>& params, int argc, const char* const* argv) {
  // A closed pipe or a file size limit is then a failed write, and temporary files get removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const auto fail = [&](ExitStatus status, const char* message) {
    std::fprintf(stderr, "%s: error: %s\n", model.name, message);
    return static_cast<int>(status);
  };
  try {
    const RunOptions run = parse_command_line(model.name, doc, params, argc, argv);
    if (run.help.empty()) return static_cast<int>(perform(model, values, params, run));
    std::fputs(run.help.c_str(), stdout);
    return 0;
  } catch (const UsageError& error) {
    return fail(ExitStatus::bad_usage, error.what());
  } catch (const ResourceError& error) {
    return fail(ExitStatus::resource_limit, error.what());
  } catch (const std::bad_alloc&) {
    return fail(ExitStatus::resource_limit, "out of memory");
  }
}

}  // namespace ebb::detail
