#include "check/setup_order.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "model/effects.hpp"

namespace ebb::compiler {
namespace {

/// What the step works out, numbered as in Effects::needs.
std::optional<std::size_t> setting_of(const Node& step, const Model& model) {
  if (step.is(NodeKind::set_shared)) return model.entities.size() + step.id;
  return step.is(NodeKind::set_count) ? std::optional(step.id) : std::nullopt;
}

/// What each step still waits for.
using Waits = std::vector<std::set<std::size_t>>;

/// Follows what a step waits for until one comes round again.
const Node& step_in_cycle(std::size_t step, const Waits& waits, const Model& model) {
  const std::vector<Node>& steps = model.setup->body.children;
  std::map<std::size_t, std::size_t> setters;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (const auto setting = setting_of(steps[i], model)) setters[*setting] = i;
  }
  for (std::set<std::size_t> seen; seen.insert(step).second;) step = setters.at(*waits[step].begin());
  return steps[step];
}

}  // namespace

void order_setup(Model& model, Diagnostics& diagnostics) {
  std::vector<Node>& steps = model.setup->body.children;
  Waits waits;
  std::vector<std::vector<std::size_t>> readers(model.entities.size() + model.shared.fields.size());
  std::set<std::size_t> ready;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    for (const std::size_t setting : waits.emplace_back(effects_of(steps[i], model).needs))
      readers[setting].push_back(i);
    if (waits[i].empty()) ready.insert(i);
  }
  std::vector<std::size_t> order;
  while (!ready.empty()) {
    const Node& step = steps[order.emplace_back(ready.extract(ready.begin()).value())];
    const std::optional<std::size_t> setting = setting_of(step, model);
    if (!setting) continue;
    for (const std::size_t reader : readers[*setting]) {
      waits[reader].erase(*setting);
      if (waits[reader].empty()) ready.insert(reader);
    }
  }
  if (order.size() < waits.size()) {
    const auto waiting = std::find_if(waits.begin(), waits.end(), [](const auto& needs) { return !needs.empty(); });
    const Node& stuck = step_in_cycle(static_cast<std::size_t>(waiting - waits.begin()), waits, model);
    const bool is_count = stuck.is(NodeKind::set_count);
    diagnostics.report(diag::cycle, stuck.span, is_count ? "count" : "value",
                       is_count ? model.entities[stuck.id].name : model.shared.fields[stuck.id].name);
    return;
  }
  std::vector<Node> ordered;
  ordered.reserve(order.size());
  for (const std::size_t step : order) ordered.push_back(std::move(steps[step]));
  std::move(ordered.begin(), ordered.end(), steps.begin());
}

}  // namespace ebb::compiler
