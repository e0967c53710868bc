// Runs each model sequentially, and fails unless it has the digest that a line `// digest: DIGITS` in its source pins.
#include <fstream>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "models/catalogue.hpp"

namespace ebb::test {
namespace {

std::string pin_of(const std::filesystem::path& source) {
  std::ifstream lines(source);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("// digest: ")) return line.substr(line.rfind(' ') + 1);
  }
  return "none";
}

bool matches(const ModelCase& model) {
  const detail::Outcome outcome = detail::Trial(model.subject, {}).finish();
  const std::string found = outcome.fault.empty() ? outcome.report.digest : outcome.fault;
  const std::string pin = pin_of(model.source);
  fmt::print("{}: {}{}\n", model.source.filename().string(), found, found == pin ? "" : ", but it pins " + pin);
  return found == pin;
}

}  // namespace
}  // namespace ebb::test

int main() {
  bool all_match = true;
  for (const ebb::test::ModelCase& model : ebb::test::catalogue()) all_match &= ebb::test::matches(model);
  return all_match ? 0 : 1;
}
