#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lint/memory/ranges.hpp"

namespace ebb::lint {

enum class Check : std::uint8_t {
  padding,
  uninitialised,
  pointer,
  size,
  shared_state,
  cannot_tell,
  unmatched,
  compile
};

struct CheckInfo {
  std::string_view name;
  std::string_view severity;
  std::string_view summary;
};

inline constexpr std::array<CheckInfo, 8> checks{{
    {"padding", "warning", "A payload has padding that was not cleared."},
    {"uninitialised", "warning", "A payload has a field that was not set."},
    {"pointer", "warning", "A payload holds an address."},
    {"size", "warning", "More bytes are sent than the object has."},
    {"shared-state", "warning", "A handler writes a global or static, or an extern fn is impure."},
    {"cannot-tell", "note", "A send could not be checked in full."},
    {"unmatched", "note", "A name on the command line matches no function."},
    {"compile", "error", "A file does not compile, so it was not checked."},
}};

inline const CheckInfo& info(Check check) { return checks[static_cast<std::size_t>(check)]; }

/// Bytes of a file, which is named by its real path. With no file, it is nowhere.
struct Place {
  std::string file;
  unsigned begin = 0;
  unsigned end = 0;

  auto operator<=>(const Place&) const = default;
};

struct Note {
  Place place;
  std::string text;
  /// Counted from the start of the payload.
  std::optional<Range> bytes{};
  std::string field{};
};

/// Replaces a place, which may be empty, with text.
struct Edit {
  Place place;
  std::string text;

  auto operator<=>(const Edit&) const = default;
};

struct Finding {
  Check check;
  Place place;
  std::string message;
  std::vector<Note> notes{};
  std::vector<Edit> fix{};
};

/// "byte 3", "bytes 4 to 7" or "bits 2 to 7 of byte 0".
std::string describe_bits(Range bits);
/// A note that begins with those words.
Note note_on_bits(Place place, Range bits, std::string field, std::string_view predicate);

/// Orders by place, and drops what a header or a template gave more than once, and doubts about what has a finding.
void sort_findings(std::vector<Finding>& findings);

}  // namespace ebb::lint
