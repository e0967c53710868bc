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
#include "ebb/detail/worker/effects.hpp"
#include "ebb/detail/worker/slot.hpp"
#include "ebb/detail/worker/timers.hpp"

namespace ebb::detail {

class Statistics;
class World;

/// Loop passes and calls in one handler are counted in slices, so that the common case is one decrement.
inline constexpr std::uint32_t iterations_per_slice = 50'000;
inline constexpr std::uint32_t slices_max = 5'000;
inline constexpr std::uint32_t call_depth_max = 10'000;

/// A fault in an event that was certain.
struct Failure {
  Key key;
  std::string message;
};

struct Counters {
  std::uint64_t committed = 0;
  std::uint64_t rolled_back = 0;
  std::uint64_t stragglers = 0;
  std::uint64_t anti_messages = 0;
  std::uint64_t cascaded_rollbacks = 0;
  std::uint64_t deferred = 0;
  /// The time of the latest committed event.
  std::uint64_t last_time_bits = 0;

  void merge(const Counters& other);
};

class alignas(64) WorkerBase {
 public:
  WorkerBase(World& world, unsigned number);
  WorkerBase(const WorkerBase&) = delete;
  WorkerBase& operator=(const WorkerBase&) = delete;
  virtual ~WorkerBase();

  /// Runs up to `count` events before `fence`, all of which are certain, and returns whether it ran that many.
  /// `stop` and faults lower `limit`.
  virtual bool run_safe(Key fence, std::size_t count) = 0;
  /// Takes an event from outside: its key and payload words.
  virtual void adopt(const std::uint64_t* words) = 0;
  /// Whether any event or armed timer waits at a finite time. Nothing may be speculative.
  virtual bool has_future() = 0;
  /// Before anything has run, this is all of them.
  [[nodiscard]] virtual std::size_t unsorted_events() const = 0;
  /// Once the entities have been dealt to `heirs`, passes on the events of those that this worker no longer owns.
  /// Nothing may be speculative or in transit.
  virtual void hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs) = 0;

  /// What is held in case it must be undone.
  [[nodiscard]] virtual std::size_t undo_bytes() const = 0;

  /// Called when a handler has used `slices` slices.
  void check_iterations(std::uint32_t slices, bool speculative, Site site);
  /// Called on entering a recursive function.
  static void check_depth(std::uint32_t depth, bool speculative, Site site);

  void add_line(Key key, std::string_view text);
  void add_sample(Key key, std::uint32_t stat, std::uint64_t bits, bool speculative);
  /// Makes the effects take place, or only frees what they hold.
  void settle_effects(const std::byte* first, const std::byte* last, bool commit);
  void commit_effects();

  void fail(Key key, const RaisedFault& fault, std::string_view activity);

  // What generated code reads for every event comes first.
  const EntityArray* const types;
  const void* const params;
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
  Counters counters;
  std::size_t stale_hints = 0;

  EffectTape effects;
  UndoJournal journal{effects};
  BoxPool boxes;
  /// Committed lines and rows that have not been delivered.
  EffectTape output;
  const std::unique_ptr<Statistics> statistics;

  const ModelInfo& model;
  /// Where the model has ended the run.
  Key limit = never;
  std::optional<Failure> failure;

 private:
  /// The most that a certain event has needed. It tells a long handler from one that a wrong path keeps looping.
  std::uint32_t slices_seen_ = 0;
  const World& world_;
};

template <std::size_t Words>
class Worker final : public WorkerBase {
 public:
  using Item = Event<Words>;

  Worker(World& world, unsigned number);
  ~Worker() override;

  bool run_safe(Key fence, std::size_t count) override;
  void adopt(const std::uint64_t* words) override;
  bool has_future() override;
  [[nodiscard]] std::size_t undo_bytes() const override {
    return journal.bytes().size() + effects.size() + history.sent.size() * sizeof(Item) + history.sent_box_bytes;
  }
  [[nodiscard]] std::size_t unsorted_events() const override { return pending.fresh_count(); }
  void hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs) override;

  /// Drops the stale hints of timers, once they may outnumber the other events.
  void sweep_if_due();

  /// `index` is the target's, in `type`.
  void send(const Item& event, const EntityArray& type, std::uint32_t index, bool speculative);
  [[gnu::always_inline]] void send_inline(const Item& event, const EntityArray& type, std::uint32_t index,
                                          bool speculative, bool boxed) {
    const unsigned owner = has_peers ? type.owner(index) : id;
    if (speculative) {
      Item copy = event;
      if (boxed) {
        copy.set_box(owner == id ? event.box()->share() : boxes.copy(*event.box()));
        history.sent_box_bytes += event.box()->size;
      }
      history.sent.push(copy);
    }
    owner == id ? pending.push(event) : outboxes[owner].push(event);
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
  /// Events for each other worker, until the engine passes them on.
  std::vector<Tape<Item>> outboxes;
  /// Pending events that have been cancelled, as a heap with the first on top. Each waits here to meet its twin.
  std::vector<Item> cancelled;

 private:
  std::size_t sweep_threshold_;
};

}  // namespace ebb::detail
