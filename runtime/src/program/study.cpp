#include "program/study.hpp"

#include <bit>

#include <fmt/core.h>

#include "ebb/detail/worker/counters.hpp"
#include "ebb/errors.hpp"
#include "program/interrupts.hpp"

namespace ebb::detail {

Study run_study(const ModelInfo& model, const std::shared_ptr<const void>& params, const RunOptions& run,
                Console& console, MakeProtocol make_protocol) {
  Options options = run.simulation;
  options.engine = Engine::sequential;
  Simulator simulator(
      model, params, options,
      {.make_protocol = std::move(make_protocol), .speculation_bytes = std::size_t{512} << 20, .follows_causes = true});
  const Interrupts interrupts(simulator);
  const double until = run.until.value_or(simulator.default_until());
  simulator.on_progress([&](const Progress& progress) { console.show(progress, until); });
  Study study;
  try {
    if (!simulator.run_until(until)) study = {ExitStatus::interrupted, fmt::format("{}: interrupted", model.name)};
  } catch (const Fault& fault) {
    study = {ExitStatus::fault, fault.what()};
  }
  console.flush();
  study.events = simulator.counters().committed;
  study.last_time = std::bit_cast<double>(simulator.counters().last_time_bits);
  return study;
}

}  // namespace ebb::detail
