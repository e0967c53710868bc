// In each file of cases/, a line that ends `// expect: NAME...` must get those findings, and no other line any.
#include <sstream>

#include "lint/findings.hpp"
#include "support/files.hpp"

namespace ebb::test {
namespace {

std::vector<std::filesystem::path> lint_cases() {
  std::vector<std::filesystem::path> all = files_ending(source_path("tests/lint/cases"), ".c");
  std::ranges::copy(files_ending(source_path("tests/lint/cases"), ".cc"), std::back_inserter(all));
  return all;
}

std::set<std::string> expectations_in(const std::string& text) {
  constexpr std::string_view marker = "// expect: ";
  std::set<std::string> expected;
  std::istringstream lines(text);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const std::size_t at = line.find(marker);
    std::istringstream names(at == std::string::npos ? "" : line.substr(at + marker.size()));
    for (std::string name; names >> name;) expected.insert(fmt::format("{} {}", number, name));
  }
  return expected;
}

class LintCases : public Lint, public testing::WithParamInterface<std::filesystem::path> {};

TEST_P(LintCases, GetTheFindingsThatTheyExpect) {
  const std::string name = GetParam().filename();
  write(name, read_file(GetParam()));
  const std::set<std::string> expected = expectations_in(read(name));
  ASSERT_FALSE(expected.empty());
  EXPECT_EQ(findings("--cannot-tell " + name + " --"), expected);
  // The syntax tree of the same code differs in C++. Where the languages part, a case says that it is only C.
  if (name.ends_with(".c") && !read(name).starts_with("// Only C.")) {
    EXPECT_EQ(findings("--cannot-tell " + name + " -- -x c++"), expected);
  }
}

INSTANTIATE_TEST_SUITE_P(, LintCases, testing::ValuesIn(lint_cases()),
                         [](const auto& one) { return one.param.stem().string(); });

}  // namespace
}  // namespace ebb::test
