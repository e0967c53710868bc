#include "ebb/detail/simulator.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstring>

#include <fmt/core.h>

#include "ebb/detail/events/payload.hpp"
#include "ebb/errors.hpp"
#include "engine/scheduler.hpp"
#include "results/statistics.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
namespace {

// With fewer entities than this for each, threads spend more on agreeing than they gain.
constexpr std::uint32_t entities_per_thread_min = 2048;

Options resolve(Options options, std::uint32_t entities) {
  if (options.threads > threads_max) {
    throw UsageError(fmt::format("cannot run on {} threads: the limit is {}", options.threads, threads_max));
  }
  if (options.engine == Engine::sequential && options.threads > 1) {
    throw UsageError(fmt::format("the sequential engine has one thread, not {}", options.threads));
  }
  if (options.threads == 0) {
    const unsigned most = options.engine == Engine::sequential ? 1 : std::min(available_processors(), threads_max);
    options.threads =
        std::clamp(options.engine == Engine::timewarp ? entities : entities / entities_per_thread_min, 1U, most);
  }
  if (options.engine == Engine::automatic) options.engine = options.threads > 1 ? Engine::timewarp : Engine::sequential;
  return options;
}

template <class Action>
auto without_bad_alloc(Action action) {
  try {
    return action();
  } catch (const std::bad_alloc&) {
    throw ResourceError("out of memory");
  }
}

}  // namespace

class Simulator::Run {
 public:
  Run(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options, Scheduler* scheduler)
      : world(model, std::move(params)),
        options_(resolve(options, world.entity_count)),
        own_scheduler_(scheduler == nullptr ? make_thread_scheduler() : nullptr),
        scheduler_(scheduler == nullptr ? *own_scheduler_ : *scheduler) {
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
      without_bad_alloc([&] {
        if (is_new) initialise();
        action();
      });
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
    Key limit = start_of(time);
    for (const auto& worker : workers_) limit = earlier(limit, worker->limit);
    protocol_->begin(limit);
    scheduler_.run(*protocol_, options_.threads, [&] {
      if (on_progress) on_progress(protocol_->progress());
    });
    protocol_->end();
    throw_first_failure();
    interrupted_ = protocol_->interrupted();
    if (interrupted_) {
      cancelled.store(false, std::memory_order_relaxed);
      // Part of the last instant may have run.
      if (totals().committed > 0) horizon_ = std::max(horizon_, std::nextafter(last_event_time(), INFINITY));
    } else {
      horizon_ = time;
    }
  }

  Report finish() {
    Report report;
    report.stop_reason = stop_reason();
    report.end_time = report.stop_reason == StopReason::until ? horizon_ : last_event_time();
    if (!interrupted_) run_blocks(&EntityInfo::finish, report.end_time, "in finish");
    Statistics statistics(world);
    for (const auto& worker : workers_) statistics.merge(*worker->statistics);
    report.stats = statistics.summarise(report.end_time);
    const Counters counters = totals();
    report.events_committed = counters.committed;
    report.events_rolled_back = counters.rolled_back;
    report.stragglers = counters.stragglers;
    report.anti_messages = counters.anti_messages;
    report.cascaded_rollbacks = counters.cascaded_rollbacks;
    report.events_deferred = counters.deferred;
    report.digest = digest(world, output.hash, report.stats, counters.committed);
    report.engine = options_.engine;
    report.threads = options_.threads;
    phase_ = Phase::finished;
    return report;
  }

  void inject(const HandlerInfo& handler, std::uint32_t index, double time, std::span<const std::byte> payload,
              bool boxed) {
    const KeyLayout layout = world.model.layout;
    const EntityArray& array = world.types[handler.type];
    WorkerBase& worker = *workers_[array.owner(index)];
    const auto id = static_cast<std::uint32_t>(&handler - world.model.handlers.data());
    const Key key =
        start_of(time) | layout.priority(handler.priority_rank) | layout.address(array.first + index, id, boxed);
    Event<payload_words_max> event{{time_bits_of(key), tie_of(key)}};
    if (boxed) {
      Box* box = worker.boxes.allocate(payload.size());
      std::copy(payload.begin(), payload.end(), box->bytes());
      event.words[1 + world.model.payload_words] = std::bit_cast<std::uint64_t>(box);
    } else {
      WordWriter out{event.words.data() + 2};
      for (const std::byte byte : payload) out.put(static_cast<std::uint8_t>(byte));
    }
    worker.adopt(event.words.data());
  }

  World world;
  Output output;
  std::function<void(const Progress&)> on_progress;
  std::atomic<bool> cancelled = false;
  double seconds = 0;

 private:
  enum class Phase : std::uint8_t { created, paused, running, finished, failed };

  void check_usable() const {
    if (phase_ == Phase::running) throw UsageError("a callback cannot use its own simulation, except to cancel it");
    if (phase_ == Phase::failed) throw UsageError("the simulation has failed");
  }

  void initialise() {
    world.populate(options_.seed, options_.threads);
    for (unsigned id = 0; id < options_.threads; ++id) workers_.push_back(make_worker(world, id, options_.threads));
    const Crew crew{world, workers_, output, cancelled};
    protocol_ = options_.engine == Engine::sequential ? make_sequential(crew) : make_timewarp(crew);
    run_blocks(&EntityInfo::init, 0, "in init");
    protocol_->end();
  }

  void run_blocks(void (*EntityInfo::*block)(WorkerBase&, Key), double time, std::string_view activity) {
    for (std::size_t type = 0; type < world.types.size(); ++type) {
      const auto run = world.model.entities[type].*block;
      const EntityArray& array = world.types[type];
      for (std::uint32_t index = 0; run != nullptr && index < array.count; ++index) {
        WorkerBase& worker = *workers_[array.owner(index)];
        const Key key = start_of(time) | world.model.layout.address(array.first + index, 0, false);
        try {
          run(worker, key);
        } catch (const RaisedFault& fault) {
          worker.fail(key, fault, activity);
          throw_first_failure();
        }
        if (!worker.effects.empty()) output.deliver_all(worker.effects);
      }
    }
  }

  void throw_first_failure() const {
    const Failure* first = nullptr;
    for (const auto& worker : workers_) {
      if (worker->failure && (first == nullptr || worker->failure->key < first->key)) first = &*worker->failure;
    }
    if (first != nullptr) throw Fault(first->message);
  }

  [[nodiscard]] StopReason stop_reason() const {
    if (interrupted_) return StopReason::interrupted;
    const auto any = [&](auto test) { return std::any_of(workers_.begin(), workers_.end(), test); };
    if (any([](const auto& worker) { return worker->limit != never; })) return StopReason::stop;
    return any([](const auto& worker) { return worker->has_future(); }) ? StopReason::until : StopReason::exhausted;
  }

  [[nodiscard]] Counters totals() const {
    Counters all;
    for (const auto& worker : workers_) {
      const Counters& one = worker->counters;
      all.committed += one.committed;
      all.rolled_back += one.rolled_back;
      all.stragglers += one.stragglers;
      all.anti_messages += one.anti_messages;
      all.cascaded_rollbacks += one.cascaded_rollbacks;
      all.deferred += one.deferred;
      all.last_time_bits = std::max(all.last_time_bits, one.last_time_bits);
    }
    return all;
  }
  [[nodiscard]] double last_event_time() const { return std::bit_cast<double>(totals().last_time_bits); }

  Options options_;
  std::vector<std::unique_ptr<WorkerBase>> workers_;
  std::unique_ptr<Protocol> protocol_;
  std::unique_ptr<Scheduler> own_scheduler_;
  Scheduler& scheduler_;
  Phase phase_ = Phase::created;
  /// No event from this time on has run.
  double horizon_ = 0;
  bool interrupted_ = false;
};

Simulator::Simulator(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options,
                     Scheduler* scheduler)
    : run_(without_bad_alloc([&] { return std::make_unique<Run>(model, std::move(params), options, scheduler); })) {}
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

void Simulator::cancel() noexcept { run_->cancelled.store(true, std::memory_order_relaxed); }

double Simulator::default_until() const { return run_->world.until; }

void Simulator::on_print(std::function<void(std::string_view)> callback) {
  run_->output.on_print = std::move(callback);
}

void Simulator::on_row(std::uint32_t table, std::function<void(double, const std::byte*)> callback) {
  run_->output.on_row[table] = std::move(callback);
}

void Simulator::on_progress(std::function<void(const Progress&)> callback) { run_->on_progress = std::move(callback); }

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
                       std::span<const std::byte> payload, bool boxed) {
  check_index(type, index);
  run_->check_not_past(time);
  const ModelInfo& model = run_->world.model;
  const auto handler = std::find_if(model.handlers.begin(), model.handlers.end(),
                                    [&](const HandlerInfo& info) { return info.type == type && info.kind == kind; });
  if (handler == model.handlers.end()) {
    throw UsageError(fmt::format("{} has no handler for this event", model.entities[type].name));
  }
  run_->advance([&] { run_->inject(*handler, index, time, payload, boxed); });
}

}  // namespace ebb::detail
