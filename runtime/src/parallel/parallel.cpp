// The protocol for several workers: one Participant for each, of the kind that the formation says.
#include <algorithm>
#include <memory>
#include <vector>

#include "conservative/pessimist.hpp"
#include "engine/protocol.hpp"
#include "parallel/audit.hpp"
#include "racer/racer.hpp"
#include "ranks/border.hpp"
#include "timewarp/optimist.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
namespace {

// Each worker gets its own array of links where blocks of entities are so short that they would share cache lines, and
// where racers run each other's entities.
std::size_t private_stride(const Crew& crew, const Formation& formation) {
  const bool is_fine = crew.world.entity_count <= std::size_t{2048} * formation.width && formation.width <= 64;
  return is_fine || formation.racers > 1 ? crew.world.entity_count + 64 : 0;
}

template <std::size_t Words>
class Parallel final : public Protocol {
 public:
  using Place = typename Event<Words>::Place;

  Parallel(const Crew& crew, const Formation& formation)
      : workers_(crew.workers),
        formation_(formation),
        has_output_(crew.workers.front()->has_output),
        exchange_(crew, formation.width) {
    const std::size_t stride = private_stride(crew, formation);
    if (formation.speculates())
      newest_ = Pages(std::max<std::size_t>(stride * formation.width, crew.world.entity_count) * sizeof(std::uint32_t));
    if (formation.engine == Engine::null_message) promises_.emplace(formation.width);
    if (crew.world.link != nullptr) border_.emplace(worker(0), exchange_);
    if (formation.racers > 0) pack_.emplace(crew.world, formation.racers);
    for (unsigned id = 0; id < formation.width; ++id) {
      Worker<Words>& one = worker(id);
      if (!formation.speculates()) {
        participants_.push_back(std::make_unique<Pessimist<Words>>(one, exchange_, promises_ ? &*promises_ : nullptr));
        continue;
      }
      one.history.newest = newest_.data<std::uint32_t>() + id * stride;
      if (id < formation.racers) {
        participants_.push_back(std::make_unique<Racer<Words>>(one, exchange_, *pack_));
      } else {
        participants_.push_back(std::make_unique<Optimist<Words>>(one, exchange_));
      }
    }
  }

  void begin(const Position& limit) override {
    Counters totals;
    for (const auto& one : workers_) totals.merge(one->counters);
    if (border_) {  // The last round has the other ranks' too.
      totals.committed = std::max(totals.committed, participants_.front()->known().committed);
      totals.rolled_back = std::max(totals.rolled_back, participants_.front()->known().rolled_back);
    }
    if (promises_) promises_->forget();
    for (const auto& one : participants_) one->begin(static_cast<Place>(limit), totals);
  }

  Step step(unsigned id, std::size_t events_max) override {
    const Step step = participants_[id]->step(events_max);
    if (id != 0) return step;
    const bool has_news = border_ && step != Step::done && border_->tend();
    const bool has_delivered = has_output_ && (border_ || step != Step::waiting) && exchange_.merger.deliver();
    return has_news || has_delivered ? std::max(step, Step::listened) : step;
  }

  void delay(unsigned id, const Delays& delays) override { participants_[id]->delays = delays; }

  void audit() override { Audit<Words>(participants_, exchange_, formation_).run(); }

  void end() override {
    for (const auto& one : participants_) one->post();
    if (border_) border_->flush();
    for (const auto& one : participants_) one->receive();
    if (has_output_) exchange_.merger.end();
  }

  [[nodiscard]] Progress progress() const override {
    const auto& known = participants_.front()->known();
    return {time_of(earlier(known.safe, known.limit)), known.committed, known.rolled_back};
  }

  [[nodiscard]] bool interrupted() const override {
    return std::ranges::any_of(participants_, [](const auto& one) { return one->interrupted(); });
  }

 private:
  [[nodiscard]] Worker<Words>& worker(std::size_t id) const { return static_cast<Worker<Words>&>(*workers_[id]); }

  std::span<const std::unique_ptr<WorkerBase>> workers_;
  const Formation formation_;
  const bool has_output_;
  Pages newest_;
  Exchange<Words> exchange_;
  std::optional<Border<Words>> border_;
  std::optional<Promises> promises_;
  std::optional<Pack<Words>> pack_;
  std::vector<std::unique_ptr<Participant<Words>>> participants_;
};

}  // namespace

std::unique_ptr<Protocol> make_protocol(const Crew& crew, const Formation& formation) {
  if (formation.engine == Engine::sequential) return make_sequential(crew);
  return with_width(crew.world, [&](auto words) -> std::unique_ptr<Protocol> {
    return std::make_unique<Parallel<words>>(crew, formation);
  });
}

}  // namespace ebb::detail
