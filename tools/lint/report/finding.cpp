#include "lint/report/finding.hpp"

#include <tuple>

#include <fmt/core.h>

namespace ebb::lint {
namespace {

Range bytes_of(Range bits) { return {bits.begin / 8, (bits.end + 7) / 8}; }

std::string span(std::string_view unit, Range range) {
  return range.size() == 1 ? fmt::format("{} {}", unit, range.begin)
                           : fmt::format("{}s {} to {}", unit, range.begin, range.end - 1);
}

}  // namespace

std::string describe_bits(Range bits) {
  const Range bytes = bytes_of(bits);
  if (bits.size() == 8 * bytes.size()) return span("byte", bytes);
  if (bytes.size() == 1) return fmt::format("{} of {}", span("bit", bits + -8 * bytes.begin), span("byte", bytes));
  return fmt::format("{} bits of {}", bits.size(), span("byte", bytes));
}

Note note_on_bits(Place place, Range bits, std::string field, std::string_view predicate) {
  return {std::move(place), fmt::format("{}: {}", describe_bits(bits), predicate), bytes_of(bits), std::move(field)};
}

void sort_findings(std::vector<Finding>& findings) {
  const auto key = [](const Finding& finding) { return std::tie(finding.place, finding.check, finding.message); };
  std::ranges::sort(findings, [&](const Finding& a, const Finding& b) {
    return key(a) != key(b) ? key(a) < key(b)
                            : std::ranges::lexicographical_compare(a.notes, b.notes, {}, &Note::text, &Note::text);
  });
  findings.erase(std::ranges::unique(findings, {}, key).begin(), findings.end());
  const auto adds_nothing = [](const Finding& a, const Finding& b) {
    return a.place == b.place && b.check == Check::cannot_tell;
  };
  findings.erase(std::unique(findings.begin(), findings.end(), adds_nothing), findings.end());
}

}  // namespace ebb::lint
