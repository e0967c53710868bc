#include "engine/team.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "engine/census.hpp"
#include "engine/entity_pass.hpp"
#include "results/statistics.hpp"
#include "saving/keeper.hpp"
#include "ties/stamper.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
namespace {

// The automatic engine's first guesses. With fewer entities or pending events than this for each, threads seldom gain.
constexpr std::uint32_t entities_per_thread = 256;
constexpr std::uint32_t events_per_thread = 2048;
constexpr double regroup_seconds_per_event = 15e-9;
constexpr double regroup_seconds_per_subscription = 5e-9;
// A longer wait for the first commit, as a multiple of the time that moving the events took, is the model's own.
constexpr double settling_per_move_max = 5;

double seconds(std::chrono::steady_clock::duration time) { return std::chrono::duration<double>(time).count(); }

}  // namespace

void check_options(const Options& options) {
  if (options.threads > threads_max) {
    throw UsageError(fmt::format("cannot run on {} threads: the limit is {}", options.threads, threads_max));
  }
  if (options.engine == Engine::sequential && options.threads > 1) {
    throw UsageError(fmt::format("the sequential engine has one thread, not {}", options.threads));
  }
}

Team::Team(World& world, Output& output, const Options& options)
    : world_(world),
      output_(output),
      options_(options),
      own_scheduler_(world.harness.scheduler == nullptr ? make_thread_scheduler() : nullptr),
      scheduler_(own_scheduler_ ? *own_scheduler_ : *world.harness.scheduler) {
  check_options(options);
}

void Team::start() {
  world_.populate(options_.seed);
  const unsigned width_max = std::clamp(world_.entity_count, 1U, processors_);
  const bool is_free = options_.engine == Engine::automatic && options_.threads == 0;
  const unsigned width = is_free                 ? std::clamp(world_.entity_count / entities_per_thread, 1U, width_max)
                         : options_.threads != 0 ? options_.threads
                         : options_.engine == Engine::sequential ? 1
                                                                 : width_max;
  form(width);
  world_.subscriptions.open(width);
  run_blocks(&EntityInfo::init, 0, "in init");
  world_.subscriptions.close(world_.memory, scheduler_);
  for (const auto& worker : workers_) worker->publish_early();
  protocol_->end();
  std::size_t pending = 0;
  for (const auto& worker : workers_) pending += worker->unsorted_events();
  regroup_seconds_ = static_cast<double>(pending) * regroup_seconds_per_event +
                     static_cast<double>(world_.subscriptions.size()) * regroup_seconds_per_subscription;
  if (is_free && pending < std::size_t{width} * events_per_thread / 2)
    form(std::max(1U, static_cast<unsigned>(pending / events_per_thread)));
  balancers_.at(width_).regrouped(regroup_seconds_);
  run_start_ = last_progress_ = Clock::now();
  if (is_free && width_max > 1) governor_.emplace(width_, width_max, regroup_seconds_, sample({}, busy_seconds()));
}

void Team::form(unsigned width) {
  world_.deal(balancers_.try_emplace(width, width, regroup_seconds_).first->second.shares());
  for (auto id = static_cast<unsigned>(workers_.size()); id < width; ++id) workers_.push_back(make_worker(world_, id));
  const bool is_new_width = std::exchange(width_, width) != width;
  const bool speculates = width > 1 || options_.engine == Engine::timewarp;
  for (const auto& worker : workers_) {
    worker->keeper->reset(speculates);
    worker->hand_over(crew().workers, speculates);
  }
  if (!is_new_width) return;
  const MakeProtocol usual = speculates ? make_timewarp : make_sequential;
  protocol_ = (world_.harness.make_protocol ? world_.harness.make_protocol : usual)(crew());
}

void Team::regroup(unsigned width) {
  credit_width();
  form(width);
  ++regroups_;
}

void Team::credit_width() {
  const std::uint64_t committed = totals().committed;
  events_by_width_[width_] += committed - std::exchange(events_credited_, committed);
}

void Team::cancel() noexcept {
  cancelled_.store(true);
  world_.halt.store(true);
}

Progress Team::progress() const {
  Progress all = protocol_->progress();
  for (const auto& idle : std::span(workers_).subspan(width_)) {
    all.events_committed += idle->counters.committed;
    all.events_rolled_back += idle->counters.rolled_back;
  }
  return all;
}

std::vector<double> Team::busy_seconds() const {
  std::vector<double> each(width_);
  for (unsigned id = 0; id < width_; ++id) each[id] = scheduler_.busy_seconds(id);
  return each;
}

Governor::Sample Team::sample(const Progress& progress, std::span<const double> busy) const {
  return {seconds(time_running_ + (Clock::now() - run_start_)), std::accumulate(busy.begin(), busy.end(), 0.0),
          progress.events_committed, progress.events_rolled_back};
}

void Team::govern(const Progress& progress) {
  const unsigned width = width_;
  const auto has_advice = [&] { return rebalance_due_ || (governor_ && governor_->width() != width); };
  if (has_advice()) return;
  const std::vector<double> busy = busy_seconds();
  if (settling_) return settle(sample(progress, busy));
  if (governor_) governor_->observe(sample(progress, busy));
  // Workers that share processors are idle for reasons that have nothing to do with their entities.
  if (width > 1 && width <= processors_ && !has_advice()) rebalance_due_ = balancers_.at(width).observe(busy);
  if (has_advice()) world_.halt.store(true);
}

void Team::settle(const Governor::Sample& now) {
  const Settling regroup = *settling_;
  const double length = now.seconds - regroup.start.seconds;
  if (now.committed == regroup.start.committed && length < regroup.seconds_max) return;
  settling_.reset();
  regroup_seconds_ = std::min(length, regroup.seconds_max);
  balancers_.at(width_).regrouped(regroup_seconds_);
  if (governor_) regroup.changes_width ? governor_->regrouped(now, regroup_seconds_) : governor_->disturbed(now);
}

void Team::act_on_advice() {
  const unsigned width = governor_ ? governor_->width() : width_;
  const bool changes_width = width != width_;
  if (!std::exchange(rebalance_due_, false) && !changes_width) return;
  const Governor::Sample start = sample({0, totals().committed, 0}, {});
  regroup(width);
  settling_ = {start, settling_per_move_max * (sample({}, {}).seconds - start.seconds), changes_width};
}

bool Team::run(Key limit, const std::function<void(const Progress&)>& on_progress) {
  run_start_ = Clock::now();
  const auto heartbeat = [&] {
    const Progress progress = this->progress();
    govern(progress);
    if (!on_progress || seconds(Clock::now() - last_progress_) < world_.harness.progress_seconds) return;
    last_progress_ = Clock::now();
    on_progress(progress);
  };
  bool cancelled = false;
  for (bool goes_on = true; goes_on;) {
    act_on_advice();
    Position bound = limit;
    for (const auto& worker : workers_) bound = earlier(bound, worker->bound());
    protocol_->begin(bound);
    drive(*protocol_, heartbeat);
    protocol_->end();
    throw_first_failure();
    if (protocol_->interrupted()) {
      collect_stamps();
      world_.halt.store(false);
      cancelled = cancelled_.exchange(false);
    }
    goes_on = protocol_->interrupted() ? !cancelled : standstill_.resume(workers_, totals().committed);
  }
  heartbeat();  // A short run has had none.
  time_running_ += Clock::now() - run_start_;
  return !cancelled;
}

void Team::run_finish_blocks(double time) { run_blocks(&EntityInfo::finish, time, "in finish"); }

void Team::run_blocks(void (*EntityInfo::*block)(WorkerBase&, Key), double time, std::string_view activity) {
  const ModelInfo& model = world_.model;
  if (std::none_of(model.entities.begin(), model.entities.end(),
                   [&](const EntityInfo& info) { return info.*block != nullptr; }))
    return;
  EntityPass pass(crew(), time, [&](WorkerBase& worker, std::uint32_t type, std::uint32_t first, std::uint32_t last) {
    const auto run = model.entities[type].*block;
    for (std::uint32_t index = first; run != nullptr && index < last; ++index) {
      const Key key = start_of(time) | model.layout.address(world_.types[type].first + index, 0, false);
      try {
        run(worker, key);
      } catch (const RaisedFault& fault) {
        return worker.fail({key, worker.fault_text(key, fault, activity)});
      } catch (const MemoryExhausted& error) {
        throw error.with(worker.place_of(key, activity));
      }
      if (!worker.effects.empty()) worker.commit_effects();
      if (index % 16 == 0) worker.check_memory();
    }
  });
  drive(pass);
  pass.end();
  throw_first_failure();
}

void Team::drive(Job& job, const std::function<void()>& heartbeat) {
  try {
    scheduler_.run(job, width_, heartbeat);
  } catch (const MemoryExhausted& error) {
    const std::string cause = largest_use(world_, workers_);
    if (cause.empty()) throw;
    throw error.with(cause);
  }
}

// Events point into the arenas of other workers, so all are collected together, between runs.
void Team::collect_stamps() const {
  const auto is_due = [](const auto& worker) { return worker->stamper && worker->stamper->needs_collecting(); };
  if (std::ranges::none_of(workers_, is_due)) return;
  const std::uint64_t next = time_bits_of(next_place());
  for (const auto& worker : workers_) worker->stamper->collect(next);
}

void Team::abandon_boxes() noexcept {
  for (const auto& worker : workers_) worker->is_torn = true;
}

void Team::throw_first_failure() const {
  const Failure* first = nullptr;
  for (const auto& worker : workers_) {
    if (worker->failure && (first == nullptr || worker->failure->place < first->place)) first = &*worker->failure;
  }
  if (first != nullptr) throw Fault(first->message);
}

bool Team::has_stopped() const {
  return std::ranges::any_of(workers_, [](const auto& worker) { return worker->limit != never; });
}

Position Team::next_place() const {
  Position next = never;
  for (const auto& worker : workers_) next = earlier(next, worker->next_place());
  return next;
}

std::optional<double> Team::next_time() const {
  const Position next = next_place();
  Position end = start_of(std::numeric_limits<double>::infinity());
  for (const auto& worker : workers_) end = earlier(end, worker->limit);
  return next < end ? std::optional(time_of(next)) : std::nullopt;
}

StopReason Team::stop_reason() const {
  return has_stopped() ? StopReason::stop : next_time() ? StopReason::until : StopReason::exhausted;
}

std::vector<Stat> Team::stats(double end_time) const {
  Statistics statistics(world_);
  for (const auto& worker : workers_) statistics.merge(*worker->statistics);
  return statistics.summarise(end_time);
}

Counters Team::totals() const {
  Counters all;
  for (const auto& worker : workers_) all.merge(worker->counters);
  return all;
}

void Team::report(Report& report) {
  std::atomic<std::uint64_t> state_hash = 0;
  EntityPass pass(crew(), 0, [&](WorkerBase&, std::uint32_t type, std::uint32_t first, std::uint32_t last) {
    state_hash.fetch_add(hash_entities(world_, type, first, last), std::memory_order_relaxed);
  });
  drive(pass);

  report.stats = stats(report.end_time);
  const Counters counters = totals();
  report.events_committed = counters.committed;
  report.events_rolled_back = counters.rolled_back;
  report.stragglers = counters.stragglers;
  report.anti_messages = counters.anti_messages;
  report.cascaded_rollbacks = counters.cascaded_rollbacks;
  report.events_deferred = counters.deferred;
  report.checkpoints = counters.checkpoints;
  report.events_replayed = counters.events_replayed;
  report.saved_bytes_max = counters.saved_bytes_max;
  report.approximate_rollbacks = counters.approximate_rollbacks;
  double split_entities = 0;
  for (std::size_t type = 0; type < world_.types.size(); ++type)
    split_entities += world_.model.entities[type].has_noncore() ? world_.types[type].count : 0;
  report.time_approximate = std::clamp(counters.time_approximate / std::max(split_entities, 1.0), 0.0, report.end_time);
  report.time_precise = report.end_time - report.time_approximate;
  report.digest = digest(state_hash, output_.hash, report.stats, counters.committed);

  credit_width();
  const auto fewer_events = [](const auto& a, const auto& b) { return a.second < b.second; };
  report.threads = std::max_element(events_by_width_.begin(), events_by_width_.end(), fewer_events)->first;
  report.engine = report.threads > 1 || options_.engine == Engine::timewarp ? Engine::timewarp : Engine::sequential;
  report.ties = options_.ties;
  report.regroups = regroups_;
}

}  // namespace ebb::detail
