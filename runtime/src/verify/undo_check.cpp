#include "verify/undo_check.hpp"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "engine/solo.hpp"
#include "results/snapshot.hpp"
#include "timewarp/undo_log.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
namespace {

using Bytes = Tape<std::byte>;

template <std::size_t Words>
class UndoCheck final : public Solo {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;

  explicit UndoCheck(const Crew& crew)
      : Solo(crew),
        worker_(static_cast<Worker<Words>&>(*crew.workers.front())),
        log_(worker_),
        newest_(crew.world.entity_count) {
    worker_.history.newest = newest_.data();
  }

 private:
  bool run(std::size_t events_max) override {
    const Item* next = nullptr;
    for (; events_max > 0 && (next = front()) != nullptr; --events_max) check(Item(*next));

    worker_.check_memory();
    return events_max == 0;
  }

  enum class Ran : std::uint8_t { nothing, partly, wholly };

  const Item* front() {
    const auto limit = static_cast<Place>(earlier(limit_, worker_.bound()));
    std::size_t count = 1;
    worker_.pending.set_fence(worker_.annihilate(limit, limit, count));
    return worker_.pending.front();
  }

  /// Stale hints may share a timer's key, so it can take several tries to reach the event again.
  bool is_next() {
    const Item* next = front();
    return next != nullptr && next->place() == place_;
  }

  void check(const Item& event) {
    handler_ = &worker_.handler_of(event);
    key_ = event.key();
    place_ = event.place();
    snapshot(before_);
    const Ran first = run_once();
    if (first == Ran::nothing) return;  // It was only a hint to look at a timer.
    snapshot(after_);
    list_deeds(deeds_);
    undo();
    expect(before_, "before the event", "after it was undone");
    // An event that faults, stops or runs long cannot be run whole in a way that can be undone.
    const Ran second = first == Ran::wholly ? rerun() : Ran::partly;
    if (second == Ran::partly) {
      if (first == Ran::wholly) undo();
      return run_for_good();
    }
    expect(after_, "after the first run", "after the second: is an extern fn not pure?");
    list_deeds(scratch_);
    if (!std::ranges::equal(deeds_, scratch_))
      fail("its second run sent, printed or recorded something else: is an extern fn not pure?");
    log_.commit(never);
  }

  Ran run_once() {
    try {
      require_invariant(worker_.run_speculative(1) == BatchEnd::full, "the first event did not run");
      return log_.empty() ? Ran::nothing : Ran::wholly;
    } catch (const RaisedFault&) {
      return seal();
    } catch (const Deferred&) {
      return seal();
    }
  }

  Ran seal() {
    log_.seal_last();
    return Ran::partly;
  }

  Ran rerun() {
    while (is_next()) {
      if (const Ran ran = run_once(); ran != Ran::nothing) return ran;
    }
    fail("it is not pending after it was undone");
  }

  void run_for_good() {
    const std::uint64_t committed = worker_.counters.committed;
    while (worker_.counters.committed == committed && is_next()) worker_.run_safe(just_after(place_), 1);
  }

  void undo() {
    // Undoing may free the event's box.
    const Item& event = log_.head();
    payload_.clear();
    handler_->serialise_payload(&event, payload_);
    try {
      if (!log_.try_undo_last()) fail("its reverse handler did not read what its forward handler saved");
    } catch (const RaisedFault& fault) {
      fail("its reverse handler faulted: " + fault.message);
    }
    log_.commit(0);
  }

  [[nodiscard]] std::uint32_t entity() const { return worker_.model.layout.entity(tie_of(key_)); }

  void snapshot(Bytes& bytes) const {
    bytes.clear();
    append_snapshot(bytes, crew_.world, handler_->type, entity());
  }

  /// What the logged event has sent, and what waits for it to commit.
  void list_deeds(Bytes& bytes) const {
    bytes.clear();
    for (const Item& event : worker_.history.sent) {
      append_serialised(bytes, std::array{event.words[0], event.tie(), tie_of(Position(event.place()).key)});
      handler_for_payload(worker_, event).serialise_payload(&event, bytes);
    }
    for (const std::byte* next = worker_.effects.begin(); next != worker_.effects.end(); next = effect_at(next).end()) {
      const Effect& effect = effect_at(next);
      if (effect.kind() <= EffectKind::sample && effect.kind() != EffectKind::stamp)
        bytes.append(next, effect.data() + effect.size);
    }
  }

  void expect(const Bytes& expected, const char* then, const char* now) {
    snapshot(scratch_);
    if (std::ranges::equal(expected, scratch_)) return;
    const auto found = compare_snapshots(worker_.model, handler_->type, expected.begin(), scratch_.begin());
    if (found) fail(fmt::format("{} was {} {}, and is {} {}", found->path, found->left, then, found->right, now));
  }

  [[noreturn]] void fail(const std::string& what) const {
    std::string payload;
    ByteReader in{payload_.begin()};
    append_json(payload, handler_->payload_type(), in);
    throw Mismatch(fmt::format("{}: in {}, handling {} {}, at time {}\n  {}", crew_.world.position(handler_->site),
                               crew_.world.entity_name(entity()), handler_->name, shortened(payload), time_of(key_),
                               what));
  }

  Worker<Words>& worker_;
  UndoLog<Words> log_;
  std::vector<std::uint32_t> newest_;

  // Of the event under check.
  const HandlerInfo* handler_ = nullptr;
  Key key_ = 0;
  Place place_ = 0;
  Bytes payload_;
  Bytes before_;
  Bytes after_;
  Bytes deeds_;
  Bytes scratch_;
};

}  // namespace

std::unique_ptr<Protocol> make_undo_check(const Crew& crew) {
  return with_width(crew.world,
                    [&](auto words) -> std::unique_ptr<Protocol> { return std::make_unique<UndoCheck<words>>(crew); });
}

}  // namespace ebb::detail
