#pragma once

#include <filesystem>
#include <string>

#include <gmock/gmock.h>

namespace ebb::test {

struct Result {
  int status;
  std::string out;
  std::string err;
};

/// An empty folder, with a space in its name, in which to run `ebb` as a user would.
class Workspace : public testing::Test {
 protected:
  Workspace();
  ~Workspace() override;

  /// A shell command. `ebb` is on the path, and $EXAMPLES names the examples. The tests share one cache.
  /// $O0 and $Og are CXXFLAGS for a quick build.
  [[nodiscard]] Result run(const std::string& command) const;
  /// Returns standard output, and fails the test unless the command succeeds.
  std::string succeed(const std::string& command) const;
  void expect_failure(const std::string& command, int status, const std::string& message) const;

  void write(const std::string& name, const std::string& text) const;
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path root_;
  std::filesystem::path folder_;
};

}  // namespace ebb::test
