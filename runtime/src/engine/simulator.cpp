#include "ebb/detail/simulator.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "engine/team.hpp"
#include "results/trace.hpp"

namespace ebb::detail {
namespace {

ResourceError out_of_memory() { return ResourceError("out of memory: the system refused more"); }

}  // namespace

class Simulator::Run {
 public:
  Run(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options, const Harness& harness)
      : world(model, std::move(params), options.memory_limit, harness), team(world, output, options) {
    output.on_row.resize(model.outputs.size());
  }

  /// Runs `action` on an initialised simulation. If it throws, the simulation is over.
  template <class Action>
  void advance(Action action) {
    check_usable();
    if (phase_ == Phase::finished) throw UsageError("the simulation has finished");
    const auto start = std::chrono::steady_clock::now();
    const bool is_new = std::exchange(phase_, Phase::running) == Phase::created;
    try {
      if (is_new) team.start();
      action();
    } catch (const std::bad_alloc&) {
      phase_ = Phase::failed;
      team.abandon_boxes();
      throw out_of_memory();
    } catch (...) {
      phase_ = Phase::failed;
      throw;
    }
    if (phase_ == Phase::running) phase_ = Phase::paused;
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  void make_readable() {
    check_usable();
    if (phase_ == Phase::created) advance([] {});
  }

  void check_not_past(double time) const {
    if (!(time >= horizon_)) throw UsageError(fmt::format("time {} is not {} or later", widened(time), horizon_));
  }

  void run_until(double time) {
    interrupted_ = !team.run(start_of(time), on_progress);
    if (interrupted_) {
      // Part of the last instant may have run.
      if (team.totals().committed > 0) horizon_ = std::max(horizon_, std::nextafter(last_event_time(), INFINITY));
    } else {
      horizon_ = time;
    }
  }

  Report finish() {
    Report report;
    report.stop_reason = interrupted_ ? StopReason::interrupted : team.stop_reason();
    report.end_time = report.stop_reason == StopReason::until ? horizon_ : last_event_time();
    if (!interrupted_) team.run_finish_blocks(report.end_time);
    team.report(report);
    phase_ = Phase::finished;
    return report;
  }

  void inject(const HandlerInfo& handler, std::uint32_t index, double time, const MakeEvent& make) {
    const KeyLayout layout = world.model.layout;
    const EntityArray& array = world.types[handler.type];
    WorkerBase& worker = team.worker(array.owner(index));
    const auto id = static_cast<std::uint32_t>(&handler - world.model.handlers.data());
    const std::uint64_t tie = layout.priority(handler.priority_rank) | layout.address(array.first + index, id, false);
    Event<payload_words_max> event = make(start_of(time) | tie, worker.boxes);
    if (event.boxed()) event.words[1 + world.model.payload_words] = event.words.back();  // A box is the last word.
    worker.adopt(event.words.data());
  }

  World world;
  Output output;
  Team team;
  std::function<void(const Progress&)> on_progress;
  double seconds = 0;

 private:
  enum class Phase : std::uint8_t { created, paused, running, finished, failed };

  void check_usable() const {
    if (phase_ == Phase::running) throw UsageError("a callback cannot use its own simulation, except to cancel it");
    if (phase_ == Phase::failed) throw UsageError("the simulation has failed");
  }

  [[nodiscard]] double last_event_time() const { return std::bit_cast<double>(team.totals().last_time_bits); }

  Phase phase_ = Phase::created;
  /// No event from this time on has run.
  double horizon_ = 0;
  bool interrupted_ = false;
};

Simulator::Simulator(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options,
                     const Harness& harness) {
  try {
    run_ = std::make_unique<Run>(model, std::move(params), options, harness);
  } catch (const std::bad_alloc&) {
    throw out_of_memory();
  }
}

Simulator::Simulator(Simulator&& other) noexcept = default;
Simulator& Simulator::operator=(Simulator&& other) noexcept = default;
Simulator::~Simulator() = default;

void Simulator::run_until(double time) {
  run_->check_not_past(time);
  run_->advance([&] { run_->run_until(time + 0.0); });
}

Report Simulator::finish() {
  Report report;
  run_->advance([&] { report = run_->finish(); });
  report.seconds = run_->seconds;
  return report;
}

void Simulator::cancel() noexcept { run_->team.cancel(); }

double Simulator::default_until() const { return run_->world.until; }

void Simulator::on_print(std::function<void(std::string_view)> callback) {
  run_->output.on_print = std::move(callback);
}

void Simulator::on_row(std::uint32_t table, std::function<void(double, const std::byte*)> callback) {
  run_->output.on_row[table] = std::move(callback);
}

void Simulator::on_progress(std::function<void(const Progress&)> callback) { run_->on_progress = std::move(callback); }

void Simulator::on_event(std::function<void(const TracedEvent&)> callback) {
  run_->output.on_event = [run = run_.get(), callback = std::move(callback)](const Effect& effect) {
    callback({run->world, effect, run->output.hash});
  };
}

std::uint64_t Simulator::output_hash() const { return run_->output.hash; }

Counters Simulator::counters() const { return run_->team.totals(); }

std::uint32_t Simulator::count(std::uint32_t type) const { return run_->world.types[type].count; }

void Simulator::check_index(std::uint32_t type, std::uint64_t index) const {
  if (index < count(type)) return;
  throw UsageError(
      fmt::format("there is no {0}[{1}]: {0}.count is {2}", run_->world.model.entities[type].name, index, count(type)));
}

const void* Simulator::state(std::uint32_t type, std::uint64_t index) {
  check_index(type, index);
  run_->make_readable();
  return run_->world.types[type].state(static_cast<std::uint32_t>(index));
}

void Simulator::inject(std::uint32_t type, std::uint32_t index, std::uint32_t kind, double time,
                       const MakeEvent& make) {
  check_index(type, index);
  run_->check_not_past(time);
  const ModelInfo& model = run_->world.model;
  const auto handler = std::find_if(model.handlers.begin(), model.handlers.end(),
                                    [&](const HandlerInfo& info) { return info.type == type && info.kind == kind; });
  if (handler == model.handlers.end()) {
    throw UsageError(fmt::format("{} has no handler for this event", model.entities[type].name));
  }
  run_->advance([&] { run_->inject(*handler, index, time, make); });
}

}  // namespace ebb::detail
