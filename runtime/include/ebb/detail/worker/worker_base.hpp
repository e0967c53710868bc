// What one thread needs to run handlers. A worker knows no protocol: an engine tells it how far it may go.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/memory/box.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/detail/rollback/journal.hpp"
#include "ebb/detail/worker/counters.hpp"
#include "ebb/detail/worker/effects.hpp"
#include "ebb/detail/worker/slot.hpp"
#include "ebb/detail/worker/timers.hpp"

namespace ebb::detail {

class Audiences;
class Keeper;
class Stamper;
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
  Position place;
  std::string message;
};

/// The pending events of one handler.
struct Population {
  std::uint64_t count = 0;
  std::uint64_t bytes = 0;
};

/// Handlers are being run only to see what they do. Their sends, and their timers' hints, go to the log alone.
struct Rehearsal {
  /// If set, every random draw starts here.
  std::optional<std::uint64_t> stuck_position;
  bool has_stopped = false;
};

class alignas(64) WorkerBase : public Allowance {
 public:
  WorkerBase(World& world, unsigned number);
  WorkerBase(const WorkerBase&) = delete;
  WorkerBase& operator=(const WorkerBase&) = delete;
  ~WorkerBase() override;

  /// Runs up to `count` events before `fence`, all of which are certain, and returns whether it ran that many.
  /// `stop` and faults lower `limit`.
  virtual bool run_safe(const Position& fence, std::size_t count) = 0;
  /// Takes an event from outside: its key and payload words.
  virtual void adopt(const std::uint64_t* words) = 0;
  /// Of the first event or timer that will run, or `never`. Nothing may be speculative or in transit.
  virtual Position next_place() = 0;
  /// Of the event that ran last.
  [[nodiscard]] virtual Key last_key() const = 0;
  /// Before anything has run, this is all of them.
  [[nodiscard]] virtual std::size_t unsorted_events() const = 0;
  /// Once the entities have been dealt to `heirs`, passes on the events of those that this worker no longer owns.
  /// Nothing may be speculative or in transit.
  virtual void hand_over(std::span<const std::unique_ptr<WorkerBase>> heirs, bool speculates) = 0;

  /// Passes on what `init` published, now that the subscribers are known.
  virtual void publish_early() = 0;

  /// What is held in case it must be undone.
  [[nodiscard]] virtual std::size_t undo_bytes() const = 0;

  /// Of the entity's last event that has not committed, or 0.
  [[nodiscard]] virtual Position newest_place(std::uint32_t entity) const = 0;
  /// Counts memory that is about to be allocated, against `budget` too if it is `speculative`. It defers nothing.
  void claim(std::size_t bytes, bool speculative);

  /// Adds to the entry of each handler.
  virtual void count_events(std::span<Population> by_handler) const = 0;
  /// In no order, with stale hints and cancelled events.
  virtual void for_each_pending(const std::function<void(Key)>& visit) const = 0;

  /// Throws MemoryExhausted if the events have outgrown the limit.
  virtual void check_memory() = 0;
  /// Fits `budget` to the memory that is left.
  void fit_budget();

  /// Where the worker must stop, for good or to pause.
  [[nodiscard]] Position bound() const { return earlier(limit, pause); }

  // What a handler does through the library. It gives an event as the words of the model's own width.
  /// `index` is the target's, in `type`.
  virtual void send(const std::uint64_t* words, const EntityArray& type, std::uint32_t index, bool speculative,
                    std::uint32_t sender) = 0;
  virtual void publish(const std::uint64_t* words, Mode mode) = 0;
  /// Queues a hint that is earlier than the timer's last.
  virtual void hint(Timer& timer, const std::uint64_t* words, std::uint32_t entity) = 0;
  virtual void stop_after(Key key, bool speculative) = 0;
  /// Called when an event at a late step of its instant sends to that instant.
  virtual void check_step(Key key, bool speculative, Site site) = 0;

  [[nodiscard]] bool is_stamped() const { return send_counts != nullptr; }
  /// Turns a timer's key into its deadline, where events have stamps.
  Key stamp_deadline(Key key);
  /// `Event::deadline`, for an event of this worker's width.
  [[nodiscard]] Key deadline_of(const void* event) const {
    const auto* words = static_cast<const std::uint64_t*>(event);
    return make_key(words[0], words[is_stamped() ? note_word : 1]);
  }

  /// Called when a handler has used `slices` slices.
  void check_iterations(std::uint32_t slices, bool speculative, Site site);
  /// Called on entering a recursive function.
  void check_depth(std::uint32_t depth, bool speculative, Site site) const;

  // A publisher is given by its index in its type.
  void subscribe(std::uint32_t topic, std::uint32_t publisher, std::uint32_t entity, std::uint32_t handler,
                 double delay);
  /// For a subscription to another entity.
  void note_delay(std::uint32_t channel, double delay, Site site);
  /// Tells the world of those, once `init` is over.
  void report_delays() const;
  [[nodiscard]] std::size_t count_subscribers(std::uint32_t topic, std::uint32_t publisher) const;
  /// Whether some subscriber's delay is too small to change `now`.
  [[nodiscard]] bool reaches_at_once(std::uint32_t topic, std::uint32_t publisher, double now) const;

  void add_line(Key key, std::string_view text);
  void add_sample(Key key, std::uint32_t stat, std::uint64_t bits, bool speculative);
  /// Makes the effects take place, or only frees what they hold.
  void settle_effects(const std::byte* first, const std::byte* last, bool commit);
  void commit_effects();

  void fail(Failure how);
  [[nodiscard]] std::string fault_text(Key key, const RaisedFault& fault, std::string_view activity) const;
  /// Such as `in Teller[3], in init, at time 0`.
  [[nodiscard]] std::string place_of(Key key, std::string_view activity) const;

  // What generated code reads for every event comes first.
  const EntityArray* const types;
  const void* const params;
  const void* const shared;
  /// For each channel, the lookahead that the model declares.
  const double* const declared;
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

  // These two are null unless events have stamps.
  const std::unique_ptr<Stamper> stamper;
  /// For each entity.
  std::uint64_t* const send_counts;
  /// The event, while a handler that was called through its HandlerInfo runs.
  const void* running = nullptr;
  /// Only where events have stamps.
  Rehearsal* rehearsal = nullptr;
  const ModelInfo& model;
  const Subscriptions& subscriptions;
  const Audiences& audiences;
  /// In a key, the topics are numbered on from the handlers.
  const std::uint32_t first_topic;
  /// Whether events print, emit or are traced.
  const bool has_output;
  /// Where the model has ended the run.
  Position limit = never;
  std::optional<Failure> failure;
  /// Where it waits for an instant's events to be counted, and the first event that asked for that.
  Position pause = never;
  std::optional<Failure> pauser;
  /// Speculation waits once `undo_bytes` reaches this, and gives way at twice as much.
  std::size_t budget;
  /// The system refused memory, perhaps in the middle of moving events, so their boxes cannot safely be freed.
  bool is_torn = false;

 protected:
  void note_growth(std::size_t held, std::size_t wanted);

  World& world_;
  /// What uncommitted events have allocated.
  std::size_t claimed_ = 0;

 private:
  void add_claim(std::size_t bytes);
  void grant(std::size_t bytes, bool speculative) override;

  /// For each channel, the least delay of a subscription, and where that is.
  std::vector<std::pair<double, Site>> least_delays_;

  // What the gauge has been told of the events, and has yet to be told of committed claims.
  std::size_t held_seen_ = 0;
  std::size_t claims_kept_ = 0;
  /// The most that a certain event has needed. It tells a long handler from one that a wrong path keeps looping.
  std::uint32_t slices_seen_ = 0;
};

}  // namespace ebb::detail
