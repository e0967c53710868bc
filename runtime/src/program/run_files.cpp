#include "program/run_files.hpp"

#include <cstdio>
#include <set>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "program/summary.hpp"
#include "results/trace.hpp"

namespace ebb::detail {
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
  for (const auto& path : {run.trace, run.report, run.html, run.order.dot, run.explore.csv, run.explore.runs}) {
    if (path && path->extension() == ".ebb")
      throw UsageError(fmt::format("'{}' names a model, so it will not be overwritten", path->string()));
    if (path) take(*path);
  }
}

namespace {

void commit_files(const std::vector<OutputFile*>& files, bool are_whole, bool always_marked = false) {
  for (OutputFile* file : files) file->close();
  for (OutputFile* file : files) {
    if (are_whole) {
      file->commit();
    } else {
      std::fprintf(stderr, "note: '%s' goes only as far as the early end\n",
                   file->commit_partial(always_marked).c_str());
    }
  }
}

}  // namespace

void commit_together(std::initializer_list<std::optional<OutputFile>*> files, bool are_whole) {
  std::vector<OutputFile*> open;
  for (std::optional<OutputFile>* file : files) {
    if (*file) open.push_back(&**file);
  }
  commit_files(open, are_whole);
}

RunFiles::RunFiles(const ModelInfo& model, const RunOptions& run, Simulator& simulator) : model_(model), run_(run) {
  refuse_shared_paths(model, run);
  if (run.out) create_folder(*run.out);
  if (run.html) page_.emplace(model, run);
  for (std::uint32_t id = 0; id < model.outputs.size() && (run.out || run.html); ++id) {
    CsvTable* table = run.out ? &tables_.emplace_back(model.outputs[id], *run.out) : nullptr;
    if (table != nullptr) files_.push_back(&table->file());
    simulator.on_row(id, [this, id, table](double time, const std::byte* row) {
      if (table != nullptr) table->add_row(time, row);
      if (page_) page_->add_row(id, time, row);
    });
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
  if (run.html) html_.emplace(*run.html);
}

void RunFiles::add_progress(const Progress& progress) {
  if (page_) page_->add_progress(progress);
}

void RunFiles::add_report(const Report& report) {
  if (report_) add_whole(*report_, summary_json(model_.name, run_.simulation, report));
  if (html_) add_whole(*html_, page_->html(report));
}

void RunFiles::add_failure(const std::string& message) {
  if (html_) add_whole(*html_, page_->html_after(message));
}

void RunFiles::add_whole(OutputFile& file, const std::string& text) {
  for (OutputFile* earlier : files_) earlier->close();  // They may all lead to one terminal.
  files_.push_back(&file);
  file.write(text);
}

void RunFiles::commit() { commit_files(files_, true); }

void RunFiles::commit_partial(bool always_marked) { commit_files(files_, false, always_marked); }

}  // namespace ebb::detail
