#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "ebb/detail/model/info.hpp"
#include "program/output_file.hpp"

namespace ebb::detail {

/// One `output` of the model, as a CSV file.
class CsvTable {
 public:
  CsvTable(const OutputInfo& info, const std::filesystem::path& folder);

  static std::filesystem::path path_of(const OutputInfo& info, const std::filesystem::path& folder) {
    return folder / (std::string(info.name) + ".csv");
  }

  void add_row(double time, const std::byte* row);
  OutputFile& file() { return file_; }

 private:
  const OutputInfo& info_;
  OutputFile file_;
  std::vector<Cell> cells_;
  std::string line_;
};

void append_cell(std::string& line, const Cell& cell);

/// Undoes what a CsvTable does to text that a spreadsheet would take for a formula.
std::string_view without_guard(std::string_view text);

}  // namespace ebb::detail
