// Builds the examples in the docs. A fence's label says what to do with it:
//
//   ebb       a whole model: saved under its own name, and built
//   cpp       a host of bank.ebb: built and run; with `mpi` after it, on two ranks
//   console   each `$ ` line is run. The lines after it must appear in its output in order; `...` ends what is
//             compared.
//   * NAME.*  a file, which is saved under that name
//   * excerpt a piece of one of the files of the autoscaler, which the embedding tests build
#include <sstream>

#include "support/files.hpp"
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

const std::string quick = "export CXXFLAGS=\"$Og\"; ";

struct Fence {
  std::string label;
  std::string text;
};

std::vector<Fence> fences_of(const std::string& page) {
  std::vector<Fence> fences;
  bool inside = false;
  std::istringstream lines(page);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      if (!std::exchange(inside, !inside)) fences.push_back({line.substr(3), ""});
    } else if (inside) {
      fences.back().text += line + '\n';
    }
  }
  return fences;
}

std::vector<std::filesystem::path> pages() {
  std::vector<std::filesystem::path> all = files_ending(source_path("docs"), ".md");
  all.push_back(source_path("README.md"));
  return all;
}

void expect_in_example(const std::string& excerpt) {
  std::string all;
  for (const auto& file : std::filesystem::directory_iterator(source_path("dsl-examples/autoscaler")))
    all += read_file(file);
  EXPECT_NE(all.find(excerpt), std::string::npos) << excerpt;
}

class Docs : public Workspace, public testing::WithParamInterface<std::filesystem::path> {
 protected:
  void build_model(const std::string& text) const {
    const std::size_t start = ("\n" + text).find("\nmodel ");
    ASSERT_NE(start, std::string::npos) << text;
    const std::string file = text.substr(start + 6, text.find(';', start) - start - 6) + ".ebb";
    write(file, text);
    succeed(quick + "ebb build " + file);
  }

  void build_host(const std::string& text, const std::string& compiler, const std::string& launcher) const {
    write("host.cpp", text);
    succeed(
        R"(ebb compile "$EXAMPLES/bank.ebb" && )" + compiler +
        R"( -std=c++20 -ffp-contract=off -I "$BUILD/include" host.cpp bank.ebb.cpp "$BUILD/lib/libebb_runtime.a" -lfmt -pthread && )" +
        launcher + " ./a.out");
  }

  void replay(const std::string& session) const {
    std::istringstream lines(session);
    std::string output;
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("$ ")) {
        output = run(quick + "exec 2>&1; " + line.substr(2)).out;
        continue;
      }
      line = line.substr(0, line.find("..."));
      const std::size_t found = output.find(line);
      ASSERT_NE(found, std::string::npos) << "expected: " << line << "\nin: " << output;
      output.erase(0, found + line.size());
    }
  }
};

TEST_P(Docs, ExamplesWorkAndLinksLead) {
#ifndef EBB_HAS_LINTER
  if (GetParam().stem() == "lint") GTEST_SKIP() << "the linter is not built";
#endif
  const std::string page = read_file(GetParam());
  ASSERT_THAT(page, testing::StartsWith("# "));
  succeed(R"(ln -s "$EXAMPLES" dsl-examples)");
  for (const Fence& fence : fences_of(page)) {
    if (fence.label == "ebb") build_model(fence.text);
    if (fence.label == "cpp") build_host(fence.text, "c++", "");
    if (fence.label == "cpp mpi") build_host(fence.text, "mpicxx", "mpirun -n 2");
    if (fence.label.ends_with(" excerpt")) expect_in_example(fence.text);
    if (fence.label.find('.') != std::string::npos) write(fence.label.substr(fence.label.find(' ') + 1), fence.text);
    if (fence.label == "console") replay(fence.text);
  }
  for (std::size_t at = page.find("]("); at != std::string::npos; at = page.find("](", at + 1)) {
    if (page[at - 1] == '&') continue;  // A lambda.
    const std::string target = page.substr(at + 2, page.find_first_of("#)", at) - at - 2);
    EXPECT_TRUE(target.starts_with("http") || exists(GetParam().parent_path() / target)) << target;
  }
}

INSTANTIATE_TEST_SUITE_P(, Docs, testing::ValuesIn(pages()), [](const auto& one) { return one.param.stem().string(); });

}  // namespace
}  // namespace ebb::test
