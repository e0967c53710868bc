// Runs each model of the catalogue, and compares its digest with the one that its source pins:
//
//   // digest: DIGITS            of a whole run; every example has one
//   // digest until T: DIGITS    of a run until T, for a model too long to run whole without optimisation
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "models/catalogue.hpp"

namespace ebb::test {
namespace {

#ifdef __OPTIMIZE__
constexpr bool optimised = true;
#else
constexpr bool optimised = false;
#endif

struct Pin {
  std::optional<double> until;
  std::string digest;
};

std::vector<Pin> pins_of(const std::filesystem::path& source) {
  constexpr std::string_view shortened = "// digest until ";
  Pin whole{std::nullopt, "none"};
  std::vector<Pin> pins;
  std::ifstream lines(source);
  for (std::string line; std::getline(lines, line);) {
    const std::string last_word = line.substr(line.rfind(' ') + 1);
    if (line.starts_with("// digest: ")) whole.digest = last_word;
    if (line.starts_with(shortened)) pins.push_back({std::stod(line.substr(shortened.size())), last_word});
  }
  if (optimised || pins.empty()) pins.push_back(whole);
  return pins;
}

bool matches(ModelCase model, const Pin& pin) {
  model.subject.until = pin.until;
  const detail::Outcome outcome = detail::Trial(model.subject, {}).finish();
  const std::string found = outcome.fault.empty() ? outcome.report.digest : outcome.fault;
  fmt::print("{}{}: {}{}\n", model.source.filename().string(), pin.until ? fmt::format(" until {}", *pin.until) : "",
             found, found == pin.digest ? "" : ", but it pins " + pin.digest);
  return found == pin.digest;
}

}  // namespace
}  // namespace ebb::test

int main() {
  bool all_match = true;
  for (const ebb::test::ModelCase& model : ebb::test::catalogue()) {
    for (const ebb::test::Pin& pin : ebb::test::pins_of(model.source)) all_match &= matches(model, pin);
  }
  return all_match ? 0 : 1;
}
