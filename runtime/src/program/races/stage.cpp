#include "program/races/stage.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "worker/publication.hpp"

namespace ebb::detail {

Stage::Stage(World& world, StampedWorker& worker, const StampedEvent& any_event)
    : world_(world),
      worker_(worker),
      type_(worker.handler_of(any_event).type),
      entity_(worker.model.layout.entity(any_event.tie())),
      slot_(world.types[type_].slot(entity_ - world.types[type_].first)),
      random_position_(world.types[type_].random(entity_ - world.types[type_].first).position),
      found_(world.model.entities[type_].whole.save(slot_)),
      send_count_(worker.send_counts[entity_]),
      stale_hints_(worker.stale_hints) {
  worker_.rehearsal = &rehearsal_;
  worker_.journal.is_speculative = true;
}

Stage::~Stage() {
  forget_sends();
  worker_.rehearsal = nullptr;
  worker_.journal.is_speculative = false;
  worker_.stale_hints = stale_hints_;
  worker_.send_counts[entity_] = send_count_;
  world_.model.entities[type_].whole.load(slot_, found_.get());
}

void Stage::take_back(const Occasion& occasion) {
  if (occasion.has_run) undo({occasion.event, occasion.random_position, occasion.journal_end});
}

void Stage::undo(const Scene& scene) {
  Rewind journal(worker_.journal.bytes().begin() + scene.journal_end);
  worker_.handler_of(scene.event).undo(worker_, &scene.event, journal);
  random_position_ = scene.random_position;
}

Stage::Mark Stage::mark() const { return {scenes_.size(), worker_.journal.bytes().size(), worker_.effects.size()}; }

void Stage::rewind(const Mark& to) {
  if (worker_.journal.is_broken()) throw std::bad_alloc();
  for (; scenes_.size() > to.scenes; scenes_.pop_back()) undo(scenes_.back());
  worker_.journal.bytes().truncate(to.journal);
  worker_.settle_effects(worker_.effects.begin() + to.effects, worker_.effects.end(), false);
  worker_.effects.truncate(to.effects);
  forget_sends();
}

void Stage::forget_sends() {
  for (const StampedEvent& event : worker_.history.sent) worker_.release(event);
  worker_.history.sent.clear();
  rehearsal_ = {};
}

const Timer* Stage::timer_due(const StampedEvent& event) const {
  const Timer* timer = worker_.handler_of(event).find_timer(worker_, &event);
  return timer != nullptr && time_bits_of(timer->deadline) == event.words[0] ? timer : nullptr;
}

bool Stage::play(const Occasion& occasion, bool keeps_its_draws) {
  StampedEvent event = occasion.event;
  const HandlerInfo& handler = worker_.handler_of(event);
  if (handler.is_timer()) {
    const Timer* timer = timer_due(event);
    if (timer == nullptr) return false;
    event.words[note_word] = tie_of(timer->deadline);
  }
  scenes_.push_back({event, random_position_, 0});
  if (keeps_its_draws) random_position_ = occasion.random_position;
  const auto seal = [&] { scenes_.back().journal_end = worker_.journal.bytes().size(); };
  try {
    handler.run_logged(worker_, &event, Mode::speculative);
  } catch (...) {
    seal();
    throw;
  }
  seal();
  return true;
}

bool Stage::play_prelude(const Pairing& pairing, std::span<const Occasion> occasions) try {
  if (!std::ranges::all_of(pairing.prelude, [&](std::uint32_t cause) { return play(occasions[cause], true); }))
    return false;
  const KeyLayout layout = worker_.model.layout;
  return std::ranges::all_of(pairing.links, [&](std::uint32_t link) {
    const StampedEvent& needed = occasions[link].event;
    return std::ranges::any_of(worker_.history.sent, [&](const StampedEvent& sent) {
      const bool is_alike =
          worker_.is_publication(sent)
              ? handler_for_payload(worker_, sent).kind == worker_.handler_of(needed).kind
              : sent.words[0] == needed.words[0] && ((sent.tie() ^ needed.tie()) & ~layout.wave_mask()) == 0;
      return is_alike && have_one_payload(sent, needed);
    });
  });
} catch (const RaisedFault&) {
  return false;
} catch (const Deferred&) {
  return false;
}

std::optional<Aftermath> Stage::play_both(const Occasion& first, const Occasion& second, const Dealing& dealing) {
  const Mark start = mark();
  std::optional<Aftermath> aftermath;
  rehearsal_.stuck_position = dealing.stuck;
  try {
    play(first, dealing.is_by_event);
    play(second, dealing.is_by_event);
    last_position_ = std::exchange(random_position_, 0);  // Where it stands is no part of the aftermath.
    aftermath.emplace(world_, worker_, first.event, start.effects);
    random_position_ = last_position_;
  } catch (const RaisedFault& fault) {
    aftermath.emplace(fmt::format("it faults at {}: {}", world_.position(fault.site), fault.message));
  } catch (const Deferred&) {
    aftermath.reset();
  }
  rewind(start);
  return aftermath;
}

Stage::Verdict Stage::compare_orders(const Occasion& first, const Occasion& second, const Dealing& dealing) {
  const std::optional<Aftermath> swapped = play_both(second, first, dealing);  // NOLINT(*-suspicious-call-argument)
  const std::optional<Aftermath> taken = play_both(first, second, dealing);
  return taken && swapped ? Verdict{true, taken->contrast(*swapped)} : Verdict{.ran_too_long = true};
}

// Swapping two events also swaps which of them gets which random number, and that alone changes no distribution. So a
// difference counts only if it stays when each event keeps its own numbers, and when all the numbers are the same.
Stage::Verdict Stage::judge(const Occasion& first, const Occasion& second) {
  constexpr unsigned draws_max = 8;
  const std::uint64_t start = last_position_ = random_position_;
  Verdict in_turn = compare_orders(first, second, {});
  if (!in_turn.contrast) return in_turn;
  const std::uint64_t end = last_position_;
  if (end == start) return in_turn;

  Verdict by_event = compare_orders(first, second, {.is_by_event = true});
  if (by_event.was_tried && !by_event.contrast) return by_event;
  bool is_excused = false;
  std::uint64_t position = start;
  for (unsigned draw = 0; draw < draws_max && position != end; ++draw, position += RandomStream::increment) {
    const Verdict stuck = compare_orders(first, second, {.stuck = position});
    if (stuck.contrast) return by_event.was_tried ? by_event : in_turn;
    is_excused |= stuck.was_tried;
  }
  return is_excused ? Verdict{true} : by_event;
}

Stage::Verdict Stage::try_pair(const Pairing& pairing, std::span<const Occasion> occasions) {
  const Occasion& first = occasions[pairing.first];
  const Occasion& second = occasions[pairing.second];
  const Mark start = mark();
  bool is_set = play_prelude(pairing, occasions);
  forget_sends();
  for (const Occasion* one : {&first, &second}) {
    if (!worker_.handler_of(one->event).is_timer()) continue;
    // A timer that the prelude sets again has another deadline of the same time.
    const Timer* timer = timer_due(one->event);
    is_set &= timer != nullptr && (!pairing.prelude.empty() || timer->deadline == one->event.deadline());
  }
  Verdict verdict = is_set ? judge(first, second) : Verdict{};
  rewind(start);
  return verdict;
}

}  // namespace ebb::detail
