#include "program/run_files.hpp"

#include <cstdio>
#include <set>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "results/trace.hpp"

namespace ebb::detail {
namespace {

void refuse_shared_paths(const ModelInfo& model, const RunOptions& run) {
  namespace fs = std::filesystem;
  std::set<fs::path> taken;
  const auto take = [&](const fs::path& path) {
    std::error_code error;
    const fs::path real = fs::weakly_canonical(fs::absolute(path, error), error);
    for (const fs::path& input : run.inputs) {
      if (std::error_code ignored; fs::equivalent(input, path, ignored) && !fs::is_character_file(path, ignored))
        throw UsageError(fmt::format("'{}' is an input, so it will not be overwritten", path.string()));
    }
    if (!error && !fs::is_character_file(real, error) && !taken.insert(real).second)
      throw UsageError(fmt::format("two of the run's files would both be '{}'", path.string()));
  };
  for (const OutputInfo& output : model.outputs) {
    if (run.out) take(CsvTable::path_of(output, *run.out));
  }
  for (const auto& path : {run.trace, run.report}) {
    if (path && path->extension() == ".ebb")
      throw UsageError(fmt::format("'{}' names a model, so it will not be overwritten", path->string()));
    if (path) take(*path);
  }
}

}  // namespace

RunFiles::RunFiles(const ModelInfo& model, const RunOptions& run, Simulator& simulator) {
  refuse_shared_paths(model, run);
  if (run.out) {
    create_folder(*run.out);
    for (std::uint32_t id = 0; id < model.outputs.size(); ++id) {
      CsvTable& table = tables_.emplace_back(model.outputs[id], *run.out);
      simulator.on_row(id, [&table](double time, const std::byte* row) { table.add_row(time, row); });
      files_.push_back(&table.file());
    }
  }
  if (run.trace) {
    files_.push_back(&trace_.emplace(*run.trace));
    simulator.on_event([this, file = files_.back()](const TracedEvent& event) {
      line_.clear();
      event.append_json(line_);
      file->write(line_ += '\n');
    });
  }
  if (run.report) report_.emplace(*run.report);
}

void RunFiles::add_report(const std::string& json) {
  if (!report_) return;
  for (OutputFile* file : files_) file->close();  // They may all lead to one terminal.
  files_.push_back(&*report_);
  files_.back()->write(json);
}

void RunFiles::commit() {
  for (OutputFile* file : files_) file->close();
  for (OutputFile* file : files_) file->commit();
}

void RunFiles::commit_partial() {
  for (OutputFile* file : files_) file->close();
  for (OutputFile* file : files_)
    std::fprintf(stderr, "note: '%s' goes only as far as the early end\n", file->commit_partial().c_str());
}

}  // namespace ebb::detail
