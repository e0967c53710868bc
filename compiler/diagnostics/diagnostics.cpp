#include "diagnostics/diagnostics.hpp"

#include <algorithm>
#include <utility>

#include <llvm/ADT/StringRef.h>

namespace ebb::compiler {
namespace {

// Each error may cost a pass over the source, to recover or to find a suggestion, even if it is only an echo.
constexpr std::size_t errors_max = 100;
constexpr std::size_t echoes_max = 250;
constexpr std::size_t warnings_max = 1000;
constexpr std::size_t message_bytes_max = 2000;
constexpr std::size_t letter_comparisons_max = 4'000'000;

std::string shortened(std::string message) {
  if (message.size() <= message_bytes_max) return message;
  std::size_t length = message_bytes_max;
  while ((message[length] & 0xc0) == 0x80) --length;
  return message.substr(0, length) + "...";
}

}  // namespace

std::string nearest(std::string_view written, const std::vector<std::string>& candidates) {
  if (written.size() > 100) return {};
  std::string best;
  auto best_distance = static_cast<unsigned>((written.size() + 1) / 3 + 1);
  std::size_t comparisons = 0;
  for (const std::string& candidate : candidates) {
    comparisons += written.size() * candidate.size();
    if (comparisons > letter_comparisons_max) break;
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
  const Span inside = context.is_standard ? std::exchange(span, context.use) : span;
  const auto earlier = all_.find(span.begin);
  if (kind.severity == Severity::warning) {
    if (earlier != all_.end() || all_.size() - errors_ == warnings_max) return discarded_ = {};
  } else {
    if (earlier != all_.end() && earlier->second.kind->severity == Severity::error) return discarded();
    if (errors_ == errors_max) give_up(span, "the number of errors", errors_max);
    ++errors_;
  }
  Diagnostic& added = all_[span.begin] = {&kind, span, shortened(std::move(message)), {}, {}};
  if (context.use.begin == nullptr) return added;
  if (!context.is_standard)
    return added.note(fmt::format("in '{}', which is first needed here", context.name), context.use);
  added.note(std::exchange(added.message, fmt::format("'{}' does not work with this type", context.name)), inside);
  return discarded_ = {};
}

Diagnostic& Diagnostics::discarded() {
  if (++echoes_ > echoes_max && has_errors()) throw GaveUp{};
  return discarded_ = {};
}

void Diagnostics::give_up(Span span, std::string_view what, std::size_t limit) {
  ++errors_;
  all_[span.begin] = {&diag::limit, span, fmt::format(fmt::runtime(diag::limit.format), what, limit), {}, {}};
  throw GaveUp{};
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<Diagnostic> result;
  result.reserve(all_.size());
  for (const auto& entry : all_) result.push_back(entry.second);
  return result;
}

}  // namespace ebb::compiler
