#include "diagnostics/diagnostics.hpp"

#include <algorithm>

#include <llvm/ADT/StringRef.h>

namespace ebb::compiler {

std::string nearest(std::string_view written, const std::vector<std::string>& candidates) {
  if (written.size() > 100) return {};
  std::string best;
  auto best_distance = static_cast<unsigned>((written.size() + 1) / 3 + 1);
  for (const std::string& candidate : candidates) {
    if (candidate == written) continue;
    unsigned distance = llvm::StringRef(written).edit_distance_insensitive(candidate, true, best_distance + 1);
    // Two swapped letters are one slip.
    if (distance == 2 && std::is_permutation(written.begin(), written.end(), candidate.begin(), candidate.end()))
      distance = 1;
    if (distance < best_distance) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

std::string Diagnostic::name() const {
  std::string text(kind->identifier);
  std::replace(text.begin(), text.end(), '_', '-');
  return text;
}

Diagnostic& Diagnostic::note(std::string text, Span place) {
  notes.push_back({place, std::move(text)});
  return *this;
}

Diagnostic& Diagnostic::suggest(std::string_view written, const std::vector<std::string>& candidates) {
  if (kind != nullptr) suggestion = nearest(written, candidates);
  return *this;
}

Diagnostic& Diagnostics::add(const DiagnosticKind& kind, Span span, std::string message) {
  Diagnostic added{&kind, span, std::move(message), {}, {}};
  for (Diagnostic& earlier : all_) {
    if (earlier.span.begin != span.begin) continue;
    return kind.severity < earlier.kind->severity ? earlier = std::move(added) : discarded();
  }
  const bool is_first_error = kind.severity == Severity::error && !has_errors();
  return all_.size() < kept_max || is_first_error ? all_.emplace_back(std::move(added)) : discarded();
}

bool Diagnostics::has_errors() const {
  return std::any_of(all_.begin(), all_.end(), [](const Diagnostic& d) { return d.kind->severity == Severity::error; });
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<Diagnostic> result(all_.begin(), all_.end());
  std::sort(result.begin(), result.end(), [](const auto& a, const auto& b) {
    return std::pair(a.span.begin, a.kind->severity) < std::pair(b.span.begin, b.kind->severity);
  });
  return result;
}

}  // namespace ebb::compiler
