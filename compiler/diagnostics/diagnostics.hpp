#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "diagnostics/kinds.hpp"
#include "source/sources.hpp"

namespace ebb::compiler {

struct Note {
  /// Null for advice that points nowhere.
  Span span;
  std::string message;
};

struct Diagnostic {
  const DiagnosticKind* kind = nullptr;
  Span span;
  std::string message;
  std::vector<Note> notes;
  /// What the user probably meant in place of `span`.
  std::string suggestion;

  [[nodiscard]] std::string name() const;
  Diagnostic& note(std::string text, Span place = {});
  /// Suggests the candidate nearest to `written`, if one is near.
  Diagnostic& suggest(std::string_view written, const std::vector<std::string>& candidates);
};

class Diagnostics {
 public:
  /// A second diagnostic at one place only echoes the first, so it is dropped; but an error replaces a warning.
  template <class... Arguments>
  Diagnostic& report(const DiagnosticKind& kind, Span span, const Arguments&... arguments) {
    return add(kind, span, fmt::vformat(kind.format, fmt::make_format_args(arguments...)));
  }
  /// Somewhere to put the notes of a diagnostic that is not worth reporting.
  Diagnostic& discarded() { return discarded_ = {}; }

  [[nodiscard]] bool has_errors() const;
  /// In source order.
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

 private:
  static constexpr std::size_t kept_max = 1000;

  Diagnostic& add(const DiagnosticKind& kind, Span span, std::string message);

  std::deque<Diagnostic> all_;
  Diagnostic discarded_;
};

/// Empty if no candidate is near enough to be a likely slip.
std::string nearest(std::string_view written, const std::vector<std::string>& candidates);

}  // namespace ebb::compiler
