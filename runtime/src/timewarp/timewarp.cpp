#include <algorithm>
#include <deque>

#include "engine/protocol.hpp"
#include "timewarp/optimist.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
namespace {

// Where blocks of entities are short, workers' links would share cache lines, so each gets its own array of them.
std::size_t private_stride(const Crew& crew) {
  return crew.world.entity_count <= 2048 * crew.workers.size() && crew.workers.size() <= 64
             ? crew.world.entity_count + 64
             : 0;
}

template <std::size_t Words>
class TimeWarp final : public Protocol {
 public:
  using Place = typename Event<Words>::Place;

  explicit TimeWarp(const Crew& crew)
      : workers_(crew.workers),
        has_output_(crew.workers.front()->has_output),
        stride_(private_stride(crew)),
        newest_(std::max<std::size_t>(stride_ * workers_.size(), crew.world.entity_count) * sizeof(std::uint32_t)),
        exchange_(crew, static_cast<unsigned>(crew.workers.size())) {
    for (const auto& base : crew.workers) {
      auto& worker = static_cast<Worker<Words>&>(*base);
      worker.history.newest = newest_.data<std::uint32_t>() + worker.id * stride_;
      optimists_.emplace_back(worker, exchange_, crew.world.halt);
    }
  }

  void begin(const Position& limit) override {
    Counters totals;
    for (const auto& worker : workers_) totals.merge(worker->counters);
    for (auto& optimist : optimists_) optimist.begin(static_cast<Place>(limit), totals);
  }

  Step step(unsigned worker, std::size_t events_max) override {
    const Step step = optimists_[worker].step(events_max);
    if (worker == 0 && has_output_ && step != Step::waiting) exchange_.merger.deliver();
    return step;
  }

  void delay(unsigned worker, const Delays& delays) override { optimists_[worker].delays = delays; }

  void audit() override {
    Place limit = never;
    for (const auto& optimist : optimists_) limit = earlier(limit, optimist.limit());
    // The true GVT: the first event that is pending or in transit.
    Place gvt = limit;
    const auto in_transit = [&](std::size_t to, const Event<Words>& event) {
      const Place place = place_in_transit(event);
      gvt = earlier(gvt, place);
      if (place < earlier(limit, optimists_[to].known().safe)) throw Mismatch("GVT has passed a message in transit");
    };
    for (std::size_t id = 0; id < workers_.size(); ++id) {
      auto& worker = static_cast<Worker<Words>&>(*workers_[id]);
      gvt = earlier(gvt, worker.pending.first_place());
      exchange_.mailboxes[id].for_each([&](const Event<Words>& event) { in_transit(id, event); });
      for (std::size_t to = 0; to < worker.outboxes.size(); ++to) {
        for (const Event<Words>& event : worker.outboxes[to]) in_transit(to, event);
      }
    }
    for (std::size_t id = 0; id < workers_.size(); ++id) {
      const auto& worker = static_cast<const Worker<Words>&>(*workers_[id]);
      if (worker.counters.last_time_bits > time_bits_of(gvt)) throw Mismatch("an event was committed beyond GVT");
      if (gvt == limit) continue;
      const Place safe = optimists_[id].known().safe;
      if (safe == never) throw Mismatch("no progress: a worker has finished while events remain");
      if (safe > worker.next_wave(gvt)) throw Mismatch("GVT has passed a pending event");
    }
  }

  void end() override {
    for (auto& optimist : optimists_) optimist.post();
    for (auto& optimist : optimists_) optimist.receive();
    exchange_.merger.deliver();
  }

  [[nodiscard]] Progress progress() const override {
    const auto& known = optimists_.front().known();
    return {time_of(earlier(known.safe, known.limit)), known.committed, known.rolled_back};
  }

  [[nodiscard]] bool interrupted() const override {
    return std::any_of(optimists_.begin(), optimists_.end(), [](const auto& one) { return one.interrupted(); });
  }

 private:
  std::span<const std::unique_ptr<WorkerBase>> workers_;
  bool has_output_;
  std::size_t stride_;
  Pages newest_;
  Exchange<Words> exchange_;
  std::deque<Optimist<Words>> optimists_;
};

}  // namespace

std::unique_ptr<Protocol> make_timewarp(const Crew& crew) {
  return with_width(crew.world,
                    [&](auto words) -> std::unique_ptr<Protocol> { return std::make_unique<TimeWarp<words>>(crew); });
}

}  // namespace ebb::detail
