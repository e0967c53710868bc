#include "program/launch.hpp"

#include <cstdlib>
#include <string_view>

#include <fmt/core.h>

#include "program/figures.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {
namespace {

std::string_view environment_text(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr ? value : "";
}

}  // namespace

std::string launch_notes(const Options& options, const Harness& harness) {
  if (environment_text("OMPI_COMM_WORLD_RANK") != "0") return "";
  if (const std::string_view ranks = environment_text("OMPI_COMM_WORLD_SIZE"); !harness.link && ranks != "1") {
    return fmt::format(
        "note: each of the {} processes runs the whole model; to share one run, make the program with 'ebb build "
        "--mpi'\n",
        ranks);
  }
  if (options.threads <= available_processors()) return "";
  return fmt::format("note: the {0} threads of rank 0 share {1}; 'mpirun --map-by slot:PE={0}' gives each rank {0}\n",
                     options.threads, counted(available_processors(), "processor"));
}

}  // namespace ebb::detail
