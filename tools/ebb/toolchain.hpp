#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace ebb::tool {

/// The C++ compiler and the runtime that turn generated code into a program.
class Toolchain {
 public:
  /// Uses `$CXX` and `$CXXFLAGS`, or the system's compiler. With `mpi`, it is run through `$MPICXX` or `mpicxx`.
  /// Throws UsageError if one of those or the runtime is missing.
  Toolchain(const std::filesystem::path& ebb_executable, bool mpi);

  [[nodiscard]] bool has_mpi() const { return !wrapper_.empty(); }

  /// Differs whenever the same source could give another program.
  [[nodiscard]] std::string identity() const;
  /// Throws Interrupted, or an error with the compiler's messages: a UsageError if there are links to blame.
  void build(const std::filesystem::path& source, std::span<const std::string> links,
             const std::filesystem::path& program) const;

 private:
  std::vector<std::string> wrapper_;
  std::vector<std::string> compiler_;
  std::vector<std::string> flags_;
  std::filesystem::path include_;
  std::vector<std::filesystem::path> libraries_;
};

struct Interrupted {};

}  // namespace ebb::tool
