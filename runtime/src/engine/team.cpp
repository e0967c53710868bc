#include "engine/team.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "engine/census.hpp"
#include "engine/entity_pass.hpp"
#include "ranks/link.hpp"
#include "results/statistics.hpp"
#include "saving/keeper.hpp"
#include "ties/stamper.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
void check_options(const Options& options, unsigned ranks) {
  if (ranks > ranks_max) throw UsageError(fmt::format("cannot run on {} ranks: the limit is {}", ranks, ranks_max));
  if (ranks > 1 && options.engine != Engine::automatic && options.engine != Engine::timewarp &&
      options.engine != Engine::conservative) {
    throw UsageError(
        fmt::format("the {} engine runs in one process, not on {} ranks: use auto, timewarp or conservative",
                    name(options.engine), ranks));
  }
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
  check_options(options, world.ranks());
  check_lookahead();
}

void Team::check_lookahead() const {
  if (options_.engine == Engine::null_message && !world_.lookahead.is_usable())
    throw UsageError("the null-message engine needs every event between entities to have a least delay\n  " +
                     world_.lookahead.obstacle());
}

void Team::start() {
  world_.populate(options_.seed);
  form(steering_.for_init());
  world_.subscriptions.open(formation_.width);
  run_blocks(&EntityInfo::init, 0, "in init");
  world_.subscriptions.close(world_.memory, scheduler_);
  for (const auto& worker : workers_) worker->report_delays();
  if (world_.link != nullptr) {
    world_.audiences.exchange(world_);
    world_.lookahead.merge_other_ranks(*world_.link);
  }
  for (const auto& worker : workers_) worker->publish_early();
  protocol_->end();
  take_stock(true);
  check_lookahead();
  if (const std::optional<Formation> first = steering_.after_init(formation_, workers_)) form(*first);
  last_progress_ = Clock::now();
}

void Team::form(const Formation& formation) {
  steering_.deal(formation, workers_);
  for (auto id = static_cast<unsigned>(workers_.size()); id < formation.width; ++id)
    workers_.push_back(make_worker(world_, id));
  const bool is_new = std::exchange(formation_, formation) != formation;
  for (const auto& worker : workers_) {
    worker->keeper->reset(formation.speculates());
    worker->hand_over(crew().workers, formation.speculates());
  }
  if (!is_new) return;
  protocol_.reset();
  protocol_ = world_.harness.make_protocol ? world_.harness.make_protocol(crew()) : make_protocol(crew(), formation);
}

void Team::regroup(const Formation& formation) {
  credit_formation();
  form(formation);
  ++regroups_;
}

void Team::credit_formation() {
  const Counters before = std::exchange(credited_, totals());
  auto choice = std::ranges::find(choices_, formation_,
                                  [](const Choice& one) { return Formation{one.engine, one.threads, one.racers}; });
  if (choice == choices_.end())
    choice = choices_.insert(
        choice, {formation_.engine, formation_.width, formation_.racers, std::bit_cast<double>(before.last_time_bits)});
  choice->events_committed += credited_.committed - before.committed;
}

void Team::take_advice() {
  const std::optional<Formation> advice = steering_.advice(formation_, workers_, totals().committed);
  if (!advice) return;
  regroup(*advice);
  steering_.regrouped();
}

void Team::cancel() noexcept {
  cancelled_.store(true);
  world_.halt.store(true);
}

Progress Team::progress() const {
  Progress all = protocol_->progress();
  for (const auto& idle : std::span(workers_).subspan(formation_.width)) {
    all.events_committed += idle->counters.committed;
    all.events_rolled_back += idle->counters.rolled_back;
  }
  return all;
}

bool Team::run(Key limit, const std::function<void(const Progress&)>& on_progress) {
  steering_.resume();
  const auto heartbeat = [&] {
    const Progress progress = this->progress();
    if (steering_.observe(formation_, progress)) world_.halt.store(true);
    if (!on_progress ||
        std::chrono::duration<double>(Clock::now() - last_progress_).count() < world_.harness.progress_seconds)
      return;
    last_progress_ = Clock::now();
    on_progress(progress);
  };
  bool cancelled = false;
  take_advice();
  while (!cancelled) {
    Position bound = earlier(limit, standing_.limit);
    for (const auto& worker : workers_) bound = earlier(bound, worker->bound());
    protocol_->begin(bound);
    drive(*protocol_, heartbeat);
    protocol_->end();
    take_stock(true, protocol_->interrupted());
    if (!standing_.is_interrupted && standstill_.resume(workers_, standing_)) continue;
    throw_first_failure();
    if (!standing_.is_interrupted) break;
    collect_stamps();
    world_.halt.store(false);
    cancelled = sum_over_ranks(cancelled_.exchange(false) ? 1 : 0) != 0;
    if (!cancelled) take_advice();
  }
  heartbeat();  // A short run has had none.
  steering_.pause();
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
  take_stock(false);
  throw_first_failure();
}

void Team::drive(Job& job, const std::function<void()>& heartbeat) {
  try {
    scheduler_.run(job, formation_.width, heartbeat);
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

void Team::take_stock(bool are_events_in_place, bool is_interrupted) {
  standing_ = Standing::of(workers_);
  standing_.is_interrupted = is_interrupted;
  if (world_.link == nullptr) return;
  if (are_events_in_place && !standing_.failure) standing_.next = own_next_place();
  standing_ = standing_.with_other_ranks(*world_.link, workers_.front()->stamper.get());
}

std::uint64_t Team::sum_over_ranks(std::uint64_t own) const {
  return world_.link != nullptr ? world_.link->sum(own) : own;
}

void Team::throw_first_failure() const {
  if (standing_.failure) throw Fault(standing_.failure->message);
}

bool Team::has_stopped() const { return standing_.limit != never; }

void Team::inject(const EntityArray& array, std::uint32_t index, const Event<payload_words_max>& event) {
  standing_.next = earlier(standing_.next, start_of(event.time()));
  if (array.holds(index)) return workers_[array.owner(index)]->adopt(event.words.data());
  WorkerBase& first = *workers_.front();
  if (first.is_stamped()) ++first.send_counts[world_.entity_count];
  if (event.boxed()) first.boxes.release(event.box());
}

Position Team::own_next_place() const {
  Position next = never;
  for (const auto& worker : workers_) next = earlier(next, worker->next_place());
  return next;
}

Position Team::next_place() const { return world_.link != nullptr ? standing_.next : own_next_place(); }

std::optional<double> Team::next_time() const {
  const Position next = next_place();
  const Position end = earlier(standing_.limit, start_of(std::numeric_limits<double>::infinity()));
  return next < end ? std::optional(time_of(next)) : std::nullopt;
}

StopReason Team::stop_reason() const {
  return has_stopped() ? StopReason::stop : next_time() ? StopReason::until : StopReason::exhausted;
}

std::vector<Stat> Team::stats(double end_time) const {
  Statistics statistics(world_);
  for (const auto& worker : workers_) statistics.merge(*worker->statistics);
  statistics.close_levels(end_time);
  if (world_.link != nullptr) statistics.merge_other_ranks(*world_.link);
  return statistics.summarise(end_time);
}

Counters Team::totals() const {
  if (world_.link != nullptr) return standing_.totals;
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
  const std::uint64_t all_state_hash = sum_over_ranks(state_hash);
  const std::uint64_t output_hash = sum_over_ranks(output_.hash);  // Only rank 0 has any.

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
  report.digest = digest(all_state_hash, output_hash, report.stats, counters.committed);

  credit_formation();
  report.choices = choices_;
  const Choice& main = *std::ranges::max_element(choices_, {}, &Choice::events_committed);
  report.engine = main.engine;
  report.threads = main.threads;
  report.ranks = world_.ranks();
  report.lookahead = world_.lookahead.can_stop() ? 0 : world_.lookahead.least();
  report.null_messages = counters.null_messages;
  report.ties = options_.ties;
  report.regroups = regroups_;
}

}  // namespace ebb::detail
