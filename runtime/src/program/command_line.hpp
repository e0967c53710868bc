#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "ebb/detail/program/params.hpp"
#include "ebb/options.hpp"
#include "program/order/orderings.hpp"

namespace ebb::detail {

/// Each but the first is chosen by a flag of its name.
enum class Task : std::uint8_t { run, verify, races, explore, order };

std::string_view flag_of(Task task);

struct ExploreOptions {
  std::uint64_t seeds = 10;
  std::uint64_t tie_seeds = 1;
  std::vector<std::string> sweeps;
  /// Zero leaves it to the machine.
  unsigned jobs = 0;
  std::optional<std::filesystem::path> csv;
  std::optional<std::filesystem::path> runs;
};

struct OrderOptions {
  std::optional<double> lookahead;
  std::optional<double> window;
  std::optional<std::filesystem::path> dot;
  Ordering drawn = Ordering::partial;
};

struct RunOptions {
  Task task = Task::run;
  Options simulation;
  std::optional<double> until;
  std::optional<std::filesystem::path> out;
  std::optional<std::filesystem::path> report;
  std::optional<std::filesystem::path> trace;
  std::optional<std::filesystem::path> html;
  ExploreOptions explore;
  OrderOptions order;
  std::vector<std::filesystem::path> inputs;
  /// Each parameter's value and each input's file, by name.
  std::vector<std::pair<std::string, std::string>> settings;
  /// The command for a plain run, with the options that all the runs of an exploration have in common.
  std::vector<std::string> shared_words;
  /// Lines about options that will hardly do what their user meant.
  std::string notes;
  bool quiet = false;
  /// Set if the user asked for it, in which case nothing runs.
  std::string help;
};

/// Also sets the parameters and loads the inputs. Throws UsageError.
RunOptions parse_command_line(const char* model, const char* doc, std::span<const Param> params, int argc,
                              const char* const* argv);

}  // namespace ebb::detail
