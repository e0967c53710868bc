#include "tools/workspace.hpp"

#include <cstdlib>

#include <fmt/core.h>
#include <sys/wait.h>

#include "support/files.hpp"

namespace ebb::test {

Workspace::Workspace() {
  std::string pattern = testing::TempDir() + "ebb-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  root_ = pattern;
  folder_ = root_ / "my models";
  create_directory(folder_);
}

Workspace::~Workspace() {
  std::error_code ignored;
  remove_all(root_, ignored);
}

Result Workspace::run(const std::string& command) const {
  // Through the environment, so that no path needs quoting.
  setenv("TEST_ROOT", root_.c_str(), 1);
  setenv("BUILD", EBB_BINARY_DIR, 1);
  setenv("EXAMPLES", source_path("dsl-examples").c_str(), 1);
  setenv("O0", "-O0 -include '" EBB_BINARY_DIR "/tests/prelude.hpp'", 1);
  setenv("Og", "-Og -include '" EBB_BINARY_DIR "/tests/prelude.hpp'", 1);
  // Open MPI stays on this machine, whoever runs the tests and however few its cores.
  for (const auto& [name, value] : {std::pair{"OMPI_MCA_pml", "ob1"},
                                    {"OMPI_MCA_btl", "self,vader"},
                                    {"OMPI_MCA_oob_tcp_if_include", "lo"},
                                    {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
                                    {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
                                    {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"}})
    setenv(name, value, 1);
  const std::string script = fmt::format(R"(cd "$TEST_ROOT/my models" && unset CXX CXXFLAGS &&
      export PATH="$BUILD/bin:$PATH" EBB_CACHE_DIR="$BUILD/tests/cache" && ({}
      ) </dev/null >../out 2>../err)",
                                         command);
  const int status = std::system(script.c_str());
  return {WEXITSTATUS(status), read_file(root_ / "out"), read_file(root_ / "err")};
}

std::string Workspace::succeed(const std::string& command) const {
  const Result result = run(command);
  EXPECT_EQ(result.status, 0) << command << '\n' << result.err;
  return result.out;
}

void Workspace::expect_failure(const std::string& command, int status, const std::string& message) const {
  const Result result = run(command);
  EXPECT_EQ(result.status, status) << command;
  EXPECT_THAT(result.err, testing::HasSubstr(message)) << command;
}

void Workspace::write(const std::string& name, const std::string& text) const { write_file(folder_ / name, text); }

std::string Workspace::read(const std::string& name) const { return read_file(folder_ / name); }

}  // namespace ebb::test
