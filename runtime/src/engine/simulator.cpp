#include "ebb/detail/simulator.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>

#include <fmt/core.h>

#include "ebb/detail/values/codec.hpp"
#include "ebb/errors.hpp"
#include "engine/float_mode.hpp"
#include "engine/team.hpp"
#include "ranks/agreement.hpp"
#include "results/trace.hpp"

namespace ebb::detail {
namespace {

ResourceError out_of_memory() { return ResourceError{"out of memory: the system refused more"}; }

}  // namespace

class Simulator::Run {
 public:
  Run(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options, const Harness& harness)
      : world(model, std::move(params), options, harness), team(world, output, options) {
    output.on_row.resize(model.outputs.size());
  }

  /// Runs `action` on an initialised simulation. If it throws, the simulation is over.
  template <class Action>
  void advance(Action action) {
    check_usable();
    if (phase_ == Phase::finished) throw UsageError("the simulation has finished");
    const auto start = std::chrono::steady_clock::now();
    const DefaultFloatMode float_mode;
    const bool is_new = std::exchange(phase_, Phase::running) == Phase::created;
    try {
      if (is_new) {
        agree_on_call("its start");
        team.start();
      }
      action();
    } catch (const std::bad_alloc&) {
      team.abandon_boxes();
      end(Phase::failed);
      throw out_of_memory();
    } catch (...) {
      end(Phase::failed);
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

  bool run_until(double time) {
    advance([&] {
      if (world.link != nullptr) agree_on_call(fmt::format("run_until({})", time));
      interrupted_ = !team.run(start_of(time), on_progress);
    });
    if (!interrupted_) {
      horizon_ = time;
    } else if (team.totals().committed > 0) {
      horizon_ = std::max(horizon_, std::nextafter(last_event_time(), INFINITY));  // Part of that instant may have run.
    }
    return !interrupted_;
  }

  [[nodiscard]] double horizon() const { return horizon_; }

  std::optional<double> next_event_time() {
    std::optional<double> next;
    if (phase_ != Phase::finished) advance([&] { next = team.next_time(); });
    return next;
  }

  std::vector<Stat> stats() {
    if (phase_ == Phase::finished) return final_stats_;
    std::vector<Stat> stats;
    advance([&] {
      agree_on_call("stats()");
      const bool is_over = !std::isfinite(horizon_) || team.has_stopped() || interrupted_;
      stats = team.stats(is_over ? last_event_time() : horizon_);
    });
    return stats;
  }

  Report finish() {
    agree_on_call("finish()");
    Report report;
    report.stop_reason = interrupted_ ? StopReason::interrupted : team.stop_reason();
    report.end_time = report.stop_reason == StopReason::until ? horizon_ : last_event_time();
    if (!interrupted_) team.run_finish_blocks(report.end_time);
    team.report(report);
    final_stats_ = report.stats;
    end(Phase::finished);
    return report;
  }

  void check_idle() const {
    if (phase_ == Phase::running) throw UsageError("a callback cannot use its own simulation, except to cancel it");
  }

  void check_usable() const {
    check_idle();
    if (phase_ == Phase::failed) throw UsageError("the simulation has failed");
  }

  [[nodiscard]] double last_event_time() const { return std::bit_cast<double>(team.totals().last_time_bits); }

  void inject(const HandlerInfo& handler, std::uint32_t index, double time, const MakeEvent& make) {
    const KeyLayout layout = world.model.layout;
    const EntityArray& array = world.types[handler.type];
    const auto id = static_cast<std::uint32_t>(&handler - world.model.handlers.data());
    const std::uint64_t tie = layout.priority(handler.priority_rank) | layout.address(array.first + index, id, false);
    const auto event = make(start_of(time) | tie, team.worker(0).boxes);
    if (world.link != nullptr) {
      Tape<std::byte> bytes;
      append_serialised(bytes, event.words[0]);
      append_serialised(bytes, event.tie());
      handler.serialise_payload(&event, bytes);
      injected_hash_ = hash_bytes(bytes.begin(), bytes.size(), injected_hash_);
    }
    team.inject(array, index, event);
  }

  World world;
  Output output;
  Team team;
  std::function<void(const Progress&)> on_progress;
  double seconds = 0;

 private:
  enum class Phase : std::uint8_t { created, paused, running, finished, failed };

  void end(Phase how) {
    phase_ = how;
    team.dismiss_threads();
    if (world.link != nullptr) world.link->leave(how == Phase::failed ? std::current_exception() : nullptr);
  }

  void agree_on_call(std::string call) const {
    if (world.link == nullptr) return;
    agree_on(*world.link, std::array<Term, 2>{{{"their calls", std::move(call)},
                                               {"the injected events", fmt::format("hash {:016x}", injected_hash_)}}});
  }

  Phase phase_ = Phase::created;
  /// No event from this time on has run.
  double horizon_ = 0;
  std::vector<Stat> final_stats_;
  /// Covers all that has been injected, for ranks to compare.
  std::uint64_t injected_hash_ = 0;
  bool interrupted_ = false;
};

Simulator::Simulator(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options,
                     const Harness& harness) {
  const DefaultFloatMode float_mode;
  try {
    if (harness.link) agree_on(*harness.link, terms_of_run(model, options, harness));
    run_ = std::make_unique<Run>(model, std::move(params), options, harness);
  } catch (const std::bad_alloc&) {
    if (harness.link) harness.link->leave(std::current_exception());
    throw out_of_memory();
  } catch (...) {
    if (harness.link) harness.link->leave(std::current_exception());
    throw;
  }
}

Simulator::Simulator(Simulator&& other) noexcept = default;
Simulator& Simulator::operator=(Simulator&& other) noexcept = default;
Simulator::~Simulator() = default;

bool Simulator::run_until(double time) {
  run_->check_not_past(time);
  return run_->run_until(time == 0 ? 0 : time);  // Not -0.0.
}

double Simulator::time() const { return stopped() ? run_->last_event_time() : run_->horizon(); }

bool Simulator::stopped() const {
  run_->check_usable();
  return run_->team.has_stopped();
}

std::optional<double> Simulator::next_event_time() { return run_->next_event_time(); }

std::vector<Stat> Simulator::stats() { return run_->stats(); }

Report Simulator::finish() {
  Report report;
  run_->advance([&] { report = run_->finish(); });
  report.seconds = run_->seconds;
  return report;
}

void Simulator::cancel() noexcept { run_->team.cancel(); }

double Simulator::default_until() const { return std::max(run_->world.until, run_->horizon()); }

void Simulator::on_print(std::function<void(std::string_view)> callback) {
  run_->check_idle();
  run_->output.on_print = std::move(callback);
}

void Simulator::on_row(std::uint32_t table, std::function<void(double, const std::byte*)> callback) {
  run_->check_idle();
  run_->output.on_row[table] = std::move(callback);
}

void Simulator::on_progress(std::function<void(const Progress&)> callback) {
  run_->check_idle();
  run_->on_progress = std::move(callback);
}

void Simulator::on_event(std::function<void(const TracedEvent&)> callback) {
  run_->output.on_event = [run = run_.get(), callback = std::move(callback)](const Effect& effect) {
    callback({run->world, effect, run->output.hash});
  };
}

std::uint64_t Simulator::output_hash() const { return run_->output.hash; }

Counters Simulator::counters() const { return run_->team.totals(); }

bool Simulator::has_lookahead() const { return run_->world.lookahead.is_usable(); }

std::uint32_t Simulator::count(std::uint32_t type) const { return run_->world.types[type].count; }

void Simulator::check_index(std::uint32_t type, std::uint64_t index) const {
  if (index < count(type)) return;
  throw UsageError(
      fmt::format("there is no {0}[{1}]: {0}.count is {2}", run_->world.model.entities[type].name, index, count(type)));
}

unsigned Simulator::rank_of(std::uint32_t type, std::uint64_t index) const {
  check_index(type, index);
  return run_->world.rank_of(type, static_cast<std::uint32_t>(index));
}

const void* Simulator::state(std::uint32_t type, std::uint64_t index) {
  const World& world = run_->world;
  if (const unsigned rank = rank_of(type, index); world.link != nullptr && rank != world.link->rank()) {
    throw UsageError(fmt::format("{} is on rank {}, not on rank {}",
                                 world.entity_name(world.types[type].first + static_cast<std::uint32_t>(index)), rank,
                                 world.link->rank()));
  }
  run_->make_readable();
  return run_->world.types[type].state(static_cast<std::uint32_t>(index));
}

void Simulator::inject(std::uint32_t type, std::uint32_t index, std::uint32_t kind, const char* name, double time,
                       const MakeEvent& make) {
  check_index(type, index);
  run_->make_readable();
  if (run_->team.has_stopped()) throw UsageError("the model has run 'stop', so the event would never run");
  run_->check_not_past(time);
  const ModelInfo& model = run_->world.model;
  const auto handler = std::find_if(model.handlers.begin(), model.handlers.end(),
                                    [&](const HandlerInfo& info) { return info.type == type && info.kind == kind; });
  if (handler == model.handlers.end()) {
    throw UsageError(fmt::format("{} has no handler for {}", model.entities[type].name, name));
  }
  run_->advance([&] { run_->inject(*handler, index, time, make); });
}

}  // namespace ebb::detail
