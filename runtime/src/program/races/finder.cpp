#include "program/races/finder.hpp"

#include <algorithm>

#include "engine/solo.hpp"
#include "program/races/instant.hpp"
#include "program/races/stage.hpp"
#include "ties/stamper.hpp"

namespace ebb::detail {
namespace {

class RaceFinder final : public Solo {
 public:
  RaceFinder(const Crew& crew, RaceSurvey& survey)
      : Solo(crew), worker_(static_cast<StampedWorker&>(*crew.workers.front())), survey_(survey) {
    worker_.journal.is_speculative = false;
  }
  RaceFinder(const RaceFinder&) = delete;
  RaceFinder& operator=(const RaceFinder&) = delete;
  ~RaceFinder() override {
    for (const Occasion& occasion : instant_.occasions) worker_.release(occasion.event);
  }

 private:
  /// A longer instant is examined in parts, to bound the memory.
  static constexpr std::size_t occasions_max = 4'000'000;

  [[nodiscard]] bool can_halt() const override { return instant_.occasions.empty(); }

  bool run(std::size_t events_max) override {
    for (; events_max > 0; --events_max) {
      if (instant_.occasions.empty()) worker_.sweep_if_due();
      worker_.pending.set_fence(earlier(limit_, worker_.bound()));
      if (worker_.pending.front() == nullptr) return false;
      const StampedEvent event = pop_and_prefetch(worker_);
      std::optional<Failure> failure = run_journalled(event);
      const bool goes_on = Stamper::instant_of(worker_.pending.first_place()) == Stamper::instant_of(event.place());
      if (failure || !goes_on || instant_.occasions.size() == occasions_max) close_instant();
      if (failure) worker_.fail(*std::move(failure));
    }
    worker_.check_memory();
    return true;
  }

  std::optional<Failure> run_journalled(const StampedEvent& event) {
    const HandlerInfo& handler = worker_.handler_of(event);
    const EntityArray& array = worker_.types[handler.type];
    const std::uint64_t parent = worker_.stamper->cause_of(event) - first_serial_;
    const std::size_t size = instant_.occasions.size();
    worker_.stamper->cause = first_serial_ + size;
    Occasion& occasion = instant_.occasions.emplace_back(Occasion{
        event, is_ready(worker_, event), parent < size ? static_cast<std::uint32_t>(parent) : Occasion::no_parent,
        array.random(worker_.model.layout.entity(event.tie()) - array.first).position, 0});
    if (!occasion.has_run) return std::nullopt;
    std::optional<Failure> failure;
    try {
      handler.run_logged(worker_, &event, Mode::safe);
      ++worker_.counters.committed;
      worker_.counters.last_time_bits = event.words[0];
    } catch (const RaisedFault& fault) {
      failure = {event.place(), worker_.fault_text(event.key(), fault, worker_.activity())};
    }
    if (worker_.journal.is_broken()) throw std::bad_alloc();
    occasion.journal_end = worker_.journal.bytes().size();
    return failure;
  }

  void close_instant() {
    instant_.for_each_crowd([&](std::span<const std::uint32_t> crowd) { examine(crowd); });
    for (const Occasion& occasion : instant_.occasions) worker_.release(occasion.event);
    first_serial_ += instant_.occasions.size();
    instant_.occasions.clear();
    worker_.settle_effects(worker_.effects.begin(), worker_.effects.end(), true);
    worker_.effects.clear();
    worker_.journal.bytes().clear();
  }

  void examine(std::span<const std::uint32_t> crowd) {
    const std::vector<Occasion>& all = instant_.occasions;
    Instant::Matchmaker matchmaker(instant_, crowd);
    std::optional<Stage> stage;  // It copies the entity, so it waits for a pair.
    for (std::size_t member = crowd.size(), standing = member; member-- > 0;) {
      for (const Pairing& pairing : matchmaker.partners_of(member)) {
        if (!stage) stage.emplace(crew_.world, worker_, all[pairing.first].event);
        while (standing > member) stage->take_back(all[crowd[--standing]]);
        note(all[pairing.first], all[pairing.second], stage->try_pair(pairing, all));
      }
    }
    if (matchmaker.is_short) ++survey_.crowds;
  }

  void note(const Occasion& first, const Occasion& second, Stage::Verdict verdict) {
    if (verdict.ran_too_long && survey_.skipped++ == 0) {
      survey_.first_skipped = worker_.place_of(first.event.key(), party(first).event + " and " + party(second).event);
    }
    if (!verdict.was_tried) return;
    const KeyLayout layout = worker_.model.layout;
    HandlerPair& pair =
        survey_.pairs[std::minmax({layout.handler(first.event.tie()), layout.handler(second.event.tie())})];
    ++pair.tried;
    if (!verdict.contrast) return;
    ++pair.races;
    // An entity's pairs come up last first, and its first is the best example.
    const std::string entity = crew_.world.entity_name(layout.entity(first.event.tie()));
    if (pair.first && (pair.first->time != first.event.time() || pair.first->entity != entity)) return;
    pair.first = {first.event.time(),
                  entity,
                  {party(first), party(second)},
                  *std::move(verdict.contrast),
                  layout.rank(first.event.tie()) == worker_.handler_of(first.event).priority_rank};
  }

  [[nodiscard]] RaceExample::Party party(const Occasion& occasion) const {
    const HandlerInfo& handler = worker_.handler_of(occasion.event);
    return {&handler, crew_.world.position(handler.site), shortened(handler.describe(&occasion.event))};
  }

  StampedWorker& worker_;
  RaceSurvey& survey_;
  Instant instant_{worker_.model.layout};
  /// Occasions are numbered through the run, and what one sends has that number as its cause.
  std::uint64_t first_serial_ = 0;
};

}  // namespace

std::unique_ptr<Protocol> make_race_finder(const Crew& crew, RaceSurvey& survey) {
  return std::make_unique<RaceFinder>(crew, survey);
}

}  // namespace ebb::detail
