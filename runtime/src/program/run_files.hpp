#pragma once

#include <deque>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "ebb/detail/simulator.hpp"
#include "program/command_line.hpp"
#include "program/csv_table.hpp"
#include "program/page/run_page.hpp"

namespace ebb::detail {

/// Throws UsageError if a file that the options name is a model, an input, or another of them.
void refuse_shared_paths(const ModelInfo& model, const RunOptions& run);

/// Of those that are open, none replaces an earlier file until all are written. If they are not whole, it says where
/// they are.
void commit_together(std::initializer_list<std::optional<OutputFile>*> files, bool are_whole = true);

/// The files that one run writes. An earlier run's stay as they are until all of these are complete.
class RunFiles {
 public:
  /// Opens them, and has the simulator fill them.
  RunFiles(const ModelInfo& model, const RunOptions& run, Simulator& simulator);

  void add_progress(const Progress& progress);
  // One of these ends the run.
  void add_report(const Report& report);
  void add_failure(const std::string& message);
  void commit();
  /// For a run that ended early. It says where the files are.
  void commit_partial(bool always_marked = false);

 private:
  void add_whole(OutputFile& file, const std::string& text);

  const ModelInfo& model_;
  const RunOptions& run_;
  std::deque<CsvTable> tables_;
  std::optional<OutputFile> trace_;
  std::optional<OutputFile> report_;
  std::optional<OutputFile> html_;
  std::optional<RunPage> page_;
  std::string line_;
  /// The report and the page join them once they are written.
  std::vector<OutputFile*> files_;
};

}  // namespace ebb::detail
