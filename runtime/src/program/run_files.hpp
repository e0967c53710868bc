#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "ebb/detail/simulator.hpp"
#include "program/command_line.hpp"
#include "program/csv_table.hpp"

namespace ebb::detail {

/// The files that one run writes. An earlier run's stay as they are until all of these are complete.
class RunFiles {
 public:
  /// Opens them, and has the simulator fill them.
  RunFiles(const ModelInfo& model, const RunOptions& run, Simulator& simulator);

  void add_report(const std::string& json);
  void commit();
  /// For a run that ended early. It says where the files are.
  void commit_partial();

 private:
  std::deque<CsvTable> tables_;
  std::optional<OutputFile> trace_;
  std::optional<OutputFile> report_;
  std::string line_;
  /// The report joins them once it is written.
  std::vector<OutputFile*> files_;
};

}  // namespace ebb::detail
