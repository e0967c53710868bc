// What one thread needs to run handlers. A worker knows no protocol: an engine tells it how far it may go.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ebb/detail/events/pending_set.hpp"
#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/memory/box.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/detail/rollback/history.hpp"
#include "ebb/detail/rollback/journal.hpp"
#include "ebb/detail/worker/counters.hpp"
#include "ebb/detail/worker/effects.hpp"
#include "ebb/detail/worker/slot.hpp"
#include "ebb/detail/worker/timers.hpp"

namespace ebb::detail {

class Keeper;
class Statistics;
class Subscriptions;
class World;

/// Loop passes and calls in one handler are counted in slices, so that the common case is one decrement.
inline constexpr std::uint32_t iterations_per_slice = 50'000;
inline constexpr std::uint32_t slices_max = 5'000;
inline constexpr std::uint32_t call_depth_max = 10'000;
inline constexpr std::uint32_t sends_max = 50'000'000;
inline constexpr std::uint32_t outputs_max = 10'000'000;
/// An instant is paused after this step, and again each time that its steps have doubled. See Standstill.
inline constexpr std::uint64_t first_pause_step = 255;

/// A fault in an event that was certain.
struct Failure {
  Key key;
  std::string message;
};

/// The pending events of one handler.
struct Population {
  std::uint64_t count = 0;
  std::uint64_t bytes = 0;
};

class alignas(64) WorkerBase : public Allowance {
 public:
  WorkerBase(World& world, unsigned number);
  WorkerBase(const WorkerBase&) = delete;
  WorkerBase& operator=(const WorkerBase&) = delete;
  ~WorkerBase() override;

  /// Runs up to `count` events before `fence`, all of which are certain, and returns whether it ran that many.
  /// `stop` and faults lower `limit`.
  virtual bool run_safe(Key fence, std::size_t count) = 0;
  /// Takes an event from outside: its key and payload words.
  virtual void adopt(const std::uint64_t* words) = 0;
  /// The key of the first event or timer that will run, or `never`. Nothing may be speculative or in transit.
  virtual Key next_key() = 0;
  /// Before anything has run, this is all of them.
  [[nodiscard]] virtual std::size_t unsorted_events() const = 0;
  /// Once the entities have been dealt to `heirs`, passes on the events of those that this worker no longer owns.
  /// Nothing may be speculative or in transit.
  virtual void hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs) = 0;

  /// Passes on what `init` published, now that the subscribers are known.
  virtual void publish_early() = 0;

  /// What is held in case it must be undone.
  [[nodiscard]] virtual std::size_t undo_bytes() const = 0;

  /// Of the entity's last event that has not committed, or 0.
  [[nodiscard]] virtual Key newest_key(std::uint32_t entity) const = 0;
  /// Counts memory that is about to be allocated, against `budget` too if it is `speculative`. It defers nothing.
  void claim(std::size_t bytes, bool speculative);

  /// Adds to the entry of each handler.
  virtual void count_events(std::span<Population> by_handler) const = 0;
  /// Throws MemoryExhausted if the events have outgrown the limit.
  virtual void check_memory() = 0;
  /// Fits `budget` to the memory that is left.
  void fit_budget();

  /// Where the worker must stop, for good or to pause.
  [[nodiscard]] Key bound() const { return earlier(limit, pause_); }
  /// Returns the first event that asked for the pause, if any did.
  std::optional<Failure> lift_pause();

  /// Called when a handler has used `slices` slices.
  void check_iterations(std::uint32_t slices, bool speculative, Site site);
  /// Called on entering a recursive function.
  void check_depth(std::uint32_t depth, bool speculative, Site site) const;

  // A publisher is given by its index in its type.
  void subscribe(std::uint32_t topic, std::uint32_t publisher, std::uint32_t entity, std::uint32_t handler,
                 double delay);
  [[nodiscard]] std::size_t count_subscribers(std::uint32_t topic, std::uint32_t publisher) const;
  /// Whether some subscriber's delay is too small to change `now`.
  [[nodiscard]] bool reaches_at_once(std::uint32_t topic, std::uint32_t publisher, double now) const;

  void add_line(Key key, std::string_view text);
  void add_sample(Key key, std::uint32_t stat, std::uint64_t bits, bool speculative);
  /// Makes the effects take place, or only frees what they hold.
  void settle_effects(const std::byte* first, const std::byte* last, bool commit);
  void commit_effects();

  void fail(Key key, const RaisedFault& fault, std::string_view activity);
  [[nodiscard]] Failure failure_of(Key key, const RaisedFault& fault, std::string_view activity) const;
  /// Such as `in Teller[3], in init, at time 0`.
  [[nodiscard]] std::string place_of(Key key, std::string_view activity) const;

  // What generated code reads for every event comes first.
  const EntityArray* const types;
  const void* const params;
  const void* const shared;
  /// For each handler, where entity 0 would lie if it were of the handler's type, and the distance between entities.
  struct Stride {
    std::uintptr_t origin = 0;
    std::size_t size = 0;
    /// How much of a payload's box to fetch early.
    std::size_t box_bytes = 0;
  };
  std::vector<Stride> strides;
  const unsigned id;
  bool has_peers = false;
  /// Whether the running event journals non-core state too.
  bool keeps_noncore = true;
  Counters counters;
  std::size_t stale_hints = 0;

  EffectTape effects;
  UndoJournal journal{effects, *this};
  BoxPool boxes;
  /// Committed lines and rows that have not been delivered.
  EffectTape output;
  const std::unique_ptr<Statistics> statistics;
  const std::unique_ptr<Keeper> keeper;

  const ModelInfo& model;
  const Subscriptions& subscriptions;
  /// In a key, the topics are numbered on from the handlers.
  const std::uint32_t first_topic;
  /// Whether events print, emit or are traced.
  const bool has_output;
  /// Where the model has ended the run.
  Key limit = never;
  std::optional<Failure> failure;
  /// Speculation waits once `undo_bytes` reaches this, and gives way at twice as much.
  std::size_t budget;
  /// The system refused memory, perhaps in the middle of moving events, so their boxes cannot safely be freed.
  bool is_torn = false;

 protected:
  void note_growth(std::size_t held, std::size_t wanted);

  World& world_;
  Key pause_ = never;
  std::optional<Failure> pauser_;
  /// What uncommitted events have allocated.
  std::size_t claimed_ = 0;

 private:
  void add_claim(std::size_t bytes);
  void grant(std::size_t bytes, bool speculative) override;

  // What the gauge has been told of the events, and has yet to be told of committed claims.
  std::size_t held_seen_ = 0;
  std::size_t claims_kept_ = 0;
  /// The most that a certain event has needed. It tells a long handler from one that a wrong path keeps looping.
  std::uint32_t slices_seen_ = 0;
};

template <std::size_t Words>
class Worker final : public WorkerBase {
 public:
  using Item = Event<Words>;

  Worker(World& world, unsigned number);
  ~Worker() override;

  bool run_safe(Key fence, std::size_t count) override;
  void adopt(const std::uint64_t* words) override;
  Key next_key() override;
  [[nodiscard]] std::size_t undo_bytes() const override {
    return journal.bytes().size() + effects.size() + history.sent.size() * sizeof(Item) + claimed_;
  }
  [[nodiscard]] Key newest_key(std::uint32_t entity) const override;
  void count_events(std::span<Population> by_handler) const override;
  void check_memory() override;
  [[nodiscard]] std::size_t unsorted_events() const override { return pending.fresh_count(); }
  void hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs) override;
  void publish_early() override;

  /// Runs and logs up to `count` events, as far as the pending set's fence. If a handler throws, so does this.
  BatchEnd run_speculative(std::size_t count);
  [[nodiscard]] bool is_batch_full() const { return history.sent.size() >= history.sent_max || undo_bytes() >= budget; }

  /// Removes cancelled events from the front. Returns how far towards `end` the worker may then run, and lowers `count`
  /// if that takes it into the key of a cancelled event. Every event before `safe` has arrived.
  Key annihilate(Key end, Key safe, std::size_t& count);

  /// Called when an event at a late step of its instant sends to that instant.
  void check_step(Key key, bool speculative, Site site);

  /// Drops the stale hints of timers, once they may outnumber the other events.
  void sweep_if_due();

  /// `index` is the target's, in `type`.
  void send(const Item& event, const EntityArray& type, std::uint32_t index, bool speculative);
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

  void publish(const Item& publication, bool speculative);
  [[nodiscard]] bool is_publication(const Item& event) const {
    return model.layout.handler(event.tie()) >= first_topic;
  }

  /// Queues a hint that is earlier than the timer's last.
  void hint(Timer& timer, const Item& event);
  [[gnu::always_inline]] void hint_inline(Timer& timer, const Item& event) {
    if (std::exchange(timer.hint, event.key()) != never) ++stale_hints;
    pending.push(event);
  }

  void stop_after(Key key) {
    limit = earlier(limit, end_of_instant(key));
    pending.lower_fence(limit);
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
  /// Events and publications for each other worker, until the engine passes them on.
  std::vector<Tape<Item>> outboxes;
  /// Pending events that have been cancelled, as a heap with the first on top. Each waits here to meet its twin.
  std::vector<Item> cancelled;
  Tape<Item> early_publications;

 private:
  /// Of the event that is running, or that threw.
  [[nodiscard]] std::string activity() const;
  /// False for a hint that is stale or early.
  bool is_due(const Item& event);
  bool run_safe_singly(std::size_t count);
  BatchEnd run_speculative_singly();
  void run_unlogged(const Item& event);
  /// Its payload is in `traced_` already.
  void add_trace(const Item& event);

  Tape<std::byte> traced_;
  std::size_t sweep_threshold_;
};

}  // namespace ebb::detail
