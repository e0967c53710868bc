#pragma once

#include <cstddef>
#include <map>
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

/// An instance of generic code, and where it is first needed.
struct InstanceContext {
  Span use;
  std::string name;
  /// The user cannot mend the standard library, so a mistake there is one in the use.
  bool is_standard = false;
};

class Diagnostics {
 public:
  /// Ends the compilation, once an error has said why. Any report can throw it, if there have been too many.
  struct GaveUp {};

  /// A second diagnostic at one place only echoes the first, so it is dropped; but an error replaces a warning.
  template <class... Arguments>
  Diagnostic& report(const DiagnosticKind& kind, Span span, const Arguments&... arguments) {
    return add(kind, span, fmt::vformat(kind.format, fmt::make_format_args(arguments...)));
  }
  /// Somewhere to put the notes of a diagnostic that is not worth reporting.
  Diagnostic& discarded();
  /// Reports a limit past which it would take too long, or too much stack, to look for other mistakes.
  [[noreturn]] void give_up(Span span, std::string_view what, std::size_t limit);

  [[nodiscard]] bool has_errors() const { return errors_ > 0; }
  /// In source order within each file.
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

  /// While it has a place, every new diagnostic says so.
  InstanceContext context;

 private:
  Diagnostic& add(const DiagnosticKind& kind, Span span, std::string message);

  /// By where they begin.
  std::map<const char*, Diagnostic> all_;
  Diagnostic discarded_;
  std::size_t errors_ = 0;
  std::size_t echoes_ = 0;
};

/// Empty if no candidate is near enough to be a likely slip.
std::string nearest(std::string_view written, const std::vector<std::string>& candidates);

}  // namespace ebb::compiler
