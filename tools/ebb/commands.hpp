#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ebb::tool {

struct Request {
  std::filesystem::path ebb_executable;
  std::string model;
  std::string output;
  std::string depfile;
  bool keep_header = false;
  bool mpi = false;
  /// C++ sources, objects and libraries that define the model's `extern fn`s.
  std::vector<std::string> links;
  /// `text` or `json`.
  std::string format = "text";
  std::vector<std::string> run_options;
  /// Files and folders to format.
  std::vector<std::string> paths;
  bool only_check = false;
};

// Each returns the exit status, or throws UsageError, ResourceError or Interrupted.
int check(const Request& request);
int compile(const Request& request);
int build(const Request& request);
int run(const Request& request);
int explain(const Request& request);
int reformat(const Request& request);
/// Becomes `ebb-lint`, with `run_options` as its arguments.
int lint(const Request& request);

}  // namespace ebb::tool
