#include <deque>

#include <fmt/core.h>

#include "lint/program/facts.hpp"

namespace ebb::lint {
namespace {

struct Visit {
  const Facts* file;
  const FunctionFacts* function;
  const Visit* caller = nullptr;
  const Effect* call = nullptr;
};

using Definitions = std::multimap<std::string, Visit>;

/// The caller's own file first. A database may hold several programs, so a name with two definitions is left alone.
std::optional<Visit> resolve(const Definitions& definitions, const Facts& file, const std::string& function) {
  if (const auto own = file.functions.find(function); own != file.functions.end()) return Visit{&file, &own->second};
  const auto [first, last] = definitions.equal_range(function);
  for (auto next = first; next != last; ++next) {
    if (next->second.function->place != first->second.function->place) return {};
  }
  return first != last ? std::optional(first->second) : std::nullopt;
}

Finding finding_for(const Effect& effect, const Visit& visit, bool must_be_pure) {
  const std::string deed = effect.kind == Effect::Kind::write ? "writes " + effect.subject
                           : effect.kind == Effect::Kind::hidden_state
                               ? fmt::format("calls '{}', which changes hidden state", effect.subject)
                               : fmt::format("uses '{}', which reads or changes the outside world", effect.subject);
  Finding finding{Check::shared_state, effect.place, ""};
  const Visit* root = &visit;
  for (; root->caller != nullptr; root = root->caller)
    finding.notes.push_back({root->call->place, fmt::format("'{}' is called here", root->function->name)});
  finding.message = fmt::format("{} '{}' {}", must_be_pure ? "extern fn" : "handler", root->function->name, deed);
  if (!effect.declaration.file.empty()) {
    finding.notes.push_back({effect.declaration, must_be_pure
                                                     ? "all threads share it, and no rollback restores it"
                                                     : "it is outside the state that the engine keeps for each LP"});
  }
  return finding;
}

/// Breadth first, so that each effect is reported once, with its shortest chain of calls.
void search(std::deque<Visit> visits, const Definitions& definitions, bool must_be_pure, std::set<Place>& reported,
            std::vector<Finding>& findings) {
  std::set<const FunctionFacts*> seen;
  for (const Visit& root : visits) seen.insert(root.function);
  for (std::size_t next = 0; next < visits.size(); ++next) {
    const Visit& visit = visits[next];
    for (const Effect& effect : visit.function->effects) {
      if (effect.kind == Effect::Kind::call) {
        const std::optional<Visit> callee = resolve(definitions, *visit.file, effect.subject);
        if (callee && seen.insert(callee->function).second)
          visits.push_back({callee->file, callee->function, &visit, &effect});
      } else if ((must_be_pure || effect.kind != Effect::Kind::input_or_output) &&
                 reported.insert(effect.place).second) {
        findings.push_back(finding_for(effect, visit, must_be_pure));
      }
    }
  }
}

}  // namespace

void find_shared_state(const Program& program, std::vector<Finding>& findings) {
  Definitions definitions;
  std::deque<Visit> handlers;
  std::deque<Visit> pure;
  for (const Facts& file : program.files) {
    for (const auto& entry : file.functions) {
      const Visit visit{&file, &entry.second};
      const auto is = [&](Role role) { return program.has_role(file, entry.first, role); };
      definitions.emplace(entry.first, visit);
      if (is(Role::handler) || is(Role::receiver) || is(Role::reverser)) handlers.push_back(visit);
      if (is(Role::pure)) pure.push_back(visit);
    }
  }
  std::set<Place> reported;
  search(std::move(pure), definitions, true, reported, findings);
  search(std::move(handlers), definitions, false, reported, findings);
}

}  // namespace ebb::lint
