// `ebb fmt`. A file that cannot be formatted is left as it is, and does not hold up the others.
#include <algorithm>

#include "ebb/commands.hpp"
#include "ebb/console.hpp"
#include "ebb/errors.hpp"
#include "ebb/files.hpp"
#include "format/format.hpp"
#include "source/read.hpp"

namespace ebb::tool {
namespace {

namespace fs = std::filesystem;

/// Hidden files and folders are skipped, and links are not followed.
std::vector<fs::path> sources_under(const fs::path& folder) try {
  std::vector<fs::path> found;
  for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (entry->path().extension() == ".ebb" && fs::is_regular_file(entry->symlink_status())) {
      found.push_back(entry->path());
    }
  }
  if (found.empty()) throw UsageError(fmt::format("there is no .ebb file in '{}'", folder.string()));
  std::sort(found.begin(), found.end());
  return found;
} catch (const fs::filesystem_error& error) {
  throw UsageError(fmt::format("cannot read all of '{}': {}", folder.string(), error.code().message()));
}

int reformat_file(const fs::path& path, bool only_check) {
  const bool is_piped = path == "-";
  const std::string name = is_piped ? "<stdin>" : path.string();
  const std::string bytes = is_piped ? compiler::read_source(stdin, name) : compiler::read_source(path);
  compiler::Sources sources;
  compiler::Diagnostics diagnostics;
  const std::optional<std::string> text = format_source(sources.add(name, bytes), diagnostics);
  show(diagnostics, sources);
  if (!text) return 1;
  if (text->size() > compiler::source_bytes_max)
    throw ResourceError(fmt::format("'{}' would be over 16 MiB if it were formatted", name));
  if (only_check && *text != bytes) {
    const auto line = 1 + std::count(text->begin(), std::ranges::mismatch(*text, bytes).in1, '\n');
    print(fmt::format("{}:{}: not formatted\n", name, line));
    return 1;
  }
  if (!only_check && is_piped) print(*text);
  if (!only_check && !is_piped && *text != bytes) rewrite_file(path, *text);
  return 0;
}

/// Returns the exit status that `step` gives, or that its failure stands for.
template <class Step>
int attempt(Step step) try {
  return step();
} catch (const UsageError& error) {
  show_error(error.what());
  return 2;
} catch (const ResourceError& error) {
  show_error(error.what());
  return 4;
}

}  // namespace

int reformat(const Request& request) {
  int status = 0;
  for (const std::string& named : request.paths) {
    std::vector<fs::path> files;
    status = std::max(status, attempt([&] {
                        std::error_code ignored;
                        files = fs::is_directory(named, ignored) ? sources_under(named) : std::vector<fs::path>{named};
                        return 0;
                      }));
    for (const fs::path& file : files)
      status = std::max(status, attempt([&] { return reformat_file(file, request.only_check); }));
  }
  return status;
}

}  // namespace ebb::tool
