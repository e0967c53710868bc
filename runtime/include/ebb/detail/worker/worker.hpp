// The part of a worker that depends on the width of its events.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "ebb/detail/events/pending_set.hpp"
#include "ebb/detail/rollback/history.hpp"
#include "ebb/detail/worker/worker_base.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Worker final : public WorkerBase {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;

  Worker(World& world, unsigned number);
  ~Worker() override;

  bool run_safe(const Position& fence, std::size_t count) override;
  void adopt(const std::uint64_t* words) override;
  Position next_place() override;
  [[nodiscard]] Key last_key() const override { return pending.last_popped().key(); }
  [[nodiscard]] std::size_t undo_bytes() const override {
    return journal.bytes().size() + effects.size() + history.sent.size() * sizeof(Item) + claimed_;
  }
  [[nodiscard]] Position newest_place(std::uint32_t entity) const override;
  void count_events(std::span<Population> by_handler) const override;
  void for_each_pending(const std::function<void(Key)>& visit) const override;
  void check_memory() override;
  [[nodiscard]] std::size_t unsorted_events() const override { return pending.fresh_count(); }
  void hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs, bool speculates) override;
  void publish_early() override;
  void send(const std::uint64_t* words, const EntityArray& type, std::uint32_t index, bool speculative,
            std::uint32_t sender) override;
  void publish(const std::uint64_t* words, Mode mode) override;
  void hint(Timer& timer, const std::uint64_t* words, std::uint32_t entity) override;
  void stop_after(Key key, bool speculative) override;
  void check_step(Key key, bool speculative, Site site) override;

  /// The earliest place that an event in the wave of `place` can send to.
  [[nodiscard]] Place next_wave(const Place& place) const;

  /// Runs and logs up to `count` events, as far as the pending set's fence. If a handler throws, so does this.
  BatchEnd run_speculative(std::size_t count);
  /// Whether the event's entity has already run a later one.
  [[nodiscard]] bool is_straggler(const Item& event) const {
    return event.words[0] <= history.high_water && history.is_straggler(event, model.layout);
  }
  /// Runs an event that has been popped, speculatively, through one of its HandlerInfo's functions.
  void log(const Item& event, void (*run)(WorkerBase&, const void*, Mode));
  [[nodiscard]] bool is_batch_full() const { return history.sent.size() >= history.sent_max || undo_bytes() >= budget; }

  /// Removes cancelled events from the front. Returns how far towards `end` the worker may then run, and lowers `count`
  /// if that takes it into the place of a cancelled event. Every event before `safe` has arrived.
  Place annihilate(const Place& end, const Place& safe, std::size_t& count);

  /// The timer that the event is a hint for, if the hint is not stale.
  Timer* hinted_timer(const Item& event);
  /// Drops the stale hints of timers, once they may outnumber the other events.
  void sweep_if_due();
  [[nodiscard]] bool is_sweep_due() const { return stale_hints >= sweep_threshold_; }

  [[gnu::always_inline]] void send_inline(const Item& event, const EntityArray& type, std::uint32_t index,
                                          bool speculative, bool boxed) {
    const unsigned owner = has_peers ? type.owner(index) : id;
    if (speculative) {
      Item copy = event;
      if (boxed) copy.set_box(owner == id ? event.box()->share() : boxes.copy(*event.box()));
      history.sent.push(copy);
    }
    owner == id ? pending.push(event) : outboxes[owner].push(event);
  }

  [[nodiscard]] bool is_publication(const Item& event) const {
    return model.layout.handler(event.tie()) >= first_topic;
  }

  [[gnu::always_inline]] void hint_inline(Timer& timer, const Item& event) {
    if (std::exchange(timer.hint, event.deadline()) != never) ++stale_hints;
    requeue(event);
  }

  /// For an event of the entity that is running, or being undone.
  [[gnu::always_inline]] void requeue(const Item& event) {
    if (lender != nullptr) [[unlikely]] {
      lender->push(event);
    } else {
      pending.push(event);
    }
  }

  void release(const Item& event) {
    if (event.boxed()) boxes.release(event.box());
  }
  [[nodiscard]] const HandlerInfo& handler_of(const Item& event) const {
    return model.handlers[model.layout.handler(event.tie())];
  }
  [[nodiscard]] unsigned owner_of(const Item& event) const {
    const EntityArray& array = types[handler_of(event).type];
    return array.owner(model.layout.entity(event.tie()) - array.first);
  }

  PendingSet<Words> pending;
  History<Words> history;
  /// Events and publications for each other worker and then each rank, until the engine passes them on.
  std::vector<Tape<Item>> outboxes;
  /// While a racer has another's entity, the outbox of its owner.
  Tape<Item>* lender = nullptr;
  /// Pending events that have been cancelled, as a heap with the first on top. Each waits here to meet its twin.
  std::vector<Item> cancelled;

  /// Of the event that is running, or that threw.
  [[nodiscard]] std::string activity() const;

 private:
  [[nodiscard]] Item widened(const std::uint64_t* words) const;
  void deliver(const Item& publication, bool speculative);
  bool loop_safely(std::size_t count);
  BatchEnd loop_speculatively(std::size_t count);
  /// False for a hint that is stale or early.
  bool is_due(const Item& event);
  bool run_safe_singly(std::size_t count);
  BatchEnd run_speculative_singly();

  /// Its payload is in `traced_` already.
  void add_trace(const Item& event);

  Tape<Item> early_publications_;
  Tape<std::byte> traced_;
  static constexpr std::size_t sweep_threshold_min = 4096;
  std::size_t sweep_threshold_ = sweep_threshold_min;
};

}  // namespace ebb::detail
