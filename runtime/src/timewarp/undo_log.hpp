// Rolls back and commits one worker's speculative events.
//
// Indistinguishable events are interchangeable, so it does not matter which twin an anti-message meets. Every event in
// `cancelled` has a twin in the pending set or on its way there, and its entity has run nothing from it on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <new>
#include <optional>
#include <vector>

#include "ebb/detail/worker/worker.hpp"
#include "parallel/mailbox.hpp"
#include "saving/keeper.hpp"
#include "worker/publication.hpp"

namespace ebb::detail {

template <std::size_t Words>
class UndoLog {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;
  using Entry = typename History<Words>::Entry;

  explicit UndoLog(Worker<Words>& worker)
      : worker_(worker), history_(worker.history), journal_(worker.journal.bytes()), layout_(worker.model.layout) {}
  UndoLog(const UndoLog&) = delete;
  UndoLog& operator=(const UndoLog&) = delete;
  ~UndoLog() {
    if (worker_.is_torn) return;
    for (const Item& event : history_.sent) worker_.release(event);
    for (const Item& event : local_antis_) worker_.release(event);
    for (const Entry& entry : history_.entries) {
      if (!entry.undone()) worker_.release(entry.event);
    }
  }

  /// The events run or the events sent, whichever are more.
  [[nodiscard]] std::size_t size() const { return std::max(history_.entries.size(), history_.sent.size()); }
  [[nodiscard]] bool empty() const { return history_.entries.empty(); }
  [[nodiscard]] std::size_t ever_logged() const { return history_.collected + history_.entries.size(); }
  /// The entry that ran first. After `commit` it is not an undone one.
  [[nodiscard]] const Item& head() const { return history_.entries.begin()->event; }

  /// Undoes the events of the straggler's entity that belong after it.
  void admit_straggler(const Item& straggler) {
    ++worker_.counters.stragglers;
    undo_entity(straggler, [&](const Entry& entry) { return straggler < entry.event; });
    cancel_local_antis();
  }

  /// Takes over the anti-message's box.
  void receive_anti(const Item& anti) {
    expand(anti);
    cancel_local_antis();
  }

  /// The same, but it undoes nothing. The caller must roll back to it before it runs anything.
  void note_anti(const Item& anti) {
    expand(anti);
    for (; !local_antis_.empty(); local_antis_.pop_back()) await_twin(local_antis_.back());
  }

  /// Runs and logs up to `count` events. Empty if the last must wait until it is certain, and so has been undone.
  std::optional<BatchEnd> try_speculate(std::size_t count) {
    std::optional<BatchEnd> end;
    Rare deferral = Rare::deferred_fault;
    try {
      end = worker_.run_speculative(count);
    } catch (const RaisedFault&) {
      deferral = Rare::deferred_fault;
    } catch (const Deferred& deferred) {
      deferral = deferred.why;
    }
    if (worker_.journal.is_broken()) throw std::bad_alloc();
    if (end) return end;
    ++worker_.counters.deferred;
    ++worker_.counters[deferral];
    seal_last();
    undo(history_.entries.end()[-1]);
    cancel_local_antis();
    return std::nullopt;
  }

  /// The entry must be the newest of its entity. `end_rollback` ends a series of these.
  void undo_entry(std::uint64_t serial) { undo(history_.entries.begin()[serial - history_.collected]); }
  void end_rollback() { cancel_local_antis(); }

  /// Completes the entry of an event whose handler has just thrown.
  void seal_last() { history_.seal(history_.entries.end()[-1], journal_, worker_.effects); }

  /// Returns false if the reverse handler did not read what the forward handler saved.
  bool try_undo_last() {
    const bool matched = try_undo(history_.entries.end()[-1]);
    cancel_local_antis();
    return matched;
  }

  /// Undoes the head, and so all that its entity has run since.
  void undo_head() {
    undo_entity(head(), [](const Entry&) { return true; });
    cancel_local_antis();
  }

  void undo_from(const Place& place) {
    for (Entry* entry = history_.entries.end(); entry != history_.entries.begin();) {
      --entry;
      if (!entry->undone() && entry->event.place() >= place) undo(*entry);
    }
    cancel_local_antis();
  }

  /// Commits from the head up to the first entry that is not before `bound`, and collects the fossils.
  void commit(const Place& bound) {
    Entry* const first = history_.entries.begin();
    Entry* last = first;
    std::uint64_t committed = 0;
    std::uint64_t latest = worker_.counters.last_time_bits;
    for (; last != history_.entries.end(); ++last) {
      if (last->event.place() < bound) {
        ++committed;
        latest = std::max(latest, last->event.words[0]);
      } else if (!last->undone()) {
        break;
      }
    }
    if (last != first) {
      worker_.counters.committed += committed;
      worker_.counters.last_time_bits = latest;
      worker_.keeper->measure(history_.entries.size(), worker_.undo_bytes());
      fossil_collect(first, last);
    }
    worker_.keeper->commit(bound, history_.collected);
  }

  /// The first place of the output that waits for its event to commit.
  [[nodiscard]] Place first_waiting_output() const {
    Place first = never;
    for (const std::byte* next = worker_.effects.begin(); next != worker_.effects.end(); next = effect_at(next).end()) {
      const Effect& effect = effect_at(next);
      if constexpr (Item::is_stamped) {
        if (effect.kind() == EffectKind::stamp) first = earlier(first, effect.position());
      } else {
        if (effect.is_output()) first = earlier(first, effect.key());
      }
    }
    return first;
  }

 private:
  void fossil_collect(Entry* first, Entry* last) {
    EffectTape& effects = worker_.effects;
    for (const Entry* entry = first; entry != last && !effects.empty(); ++entry) {
      std::byte* end = effects.at(entry->effects_end);
      worker_.settle_effects(effects.begin(), end, !entry->undone());
      effects.forget_before(end);
    }
    Item* sent_end = history_.sent.at(last[-1].sent_end);
    if (worker_.model.has_boxes) {
      for (Item* event = history_.sent.begin(); event != sent_end; ++event) worker_.release(*event);
      for (const Entry* entry = first; entry != last; ++entry) {
        if (!entry->undone()) worker_.release(entry->event);
      }
    }
    history_.sent.forget_before(sent_end);
    journal_.forget_before(journal_.at(last[-1].journal_end));
    history_.entries.forget_before(last);
    history_.collected += static_cast<std::size_t>(last - first);
  }

  /// Undoes the newest entries of the event's entity while `doomed` says so, and returns whether there were any.
  template <class Doomed>
  bool undo_entity(const Item& event, Doomed doomed) {
    const std::uint32_t entity = layout_.entity(event.tie());
    bool any = false;
    for (Entry* entry = nullptr; (entry = history_.newest_of(entity, layout_)) != nullptr && doomed(*entry);
         any = true) {
      undo(*entry);
    }
    return any;
  }

  void undo(Entry& entry) {
    require_invariant(try_undo(entry), "a reverse handler did not read what its forward handler saved");
  }

  // The entry must be the newest of its entity.
  bool try_undo(Entry& entry) {
    const bool is_head = &entry == history_.entries.begin();
    const HandlerInfo& handler = worker_.handler_of(entry.event);
    Rewind rewind(journal_.at(entry.journal_end));
    if (worker_.keeper->watches(handler.type)) {
      worker_.keeper->undo({entry.event.words}, rewind);
    } else {
      handler.undo(worker_, &entry.event, rewind);
    }
    if (rewind.position() != (is_head ? journal_.begin() : journal_.at((&entry)[-1].journal_end))) return false;

    const std::uint32_t entity = layout_.entity(entry.event.tie());
    const EntityArray& array = worker_.types[handler.type];
    array.random(entity - array.first).position = entry.random_position;
    if constexpr (Item::is_stamped) worker_.send_counts[entity] = entry.send_count;
    history_.newest[entity] = entry.previous;

    Item* sent = is_head ? history_.sent.begin() : history_.sent.at((&entry)[-1].sent_end);
    for (Item* end = history_.sent.at(entry.sent_end); sent != end; ++sent) send_anti(std::exchange(*sent, Item{}));

    if (!handler.is_timer()) {
      worker_.requeue(entry.event);
    } else {
      worker_.release(entry.event);  // The timer is armed again instead.
      ++worker_.counters[Rare::timer_rolled_back];
    }
    entry.mark_undone();
    ++worker_.counters.rolled_back;
    return true;
  }

  void send_anti(Item victim) {
    ++worker_.counters.anti_messages;
    if (worker_.is_publication(victim)) {
      ++worker_.counters[Rare::publication_rolled_back];
      const Publication<Words> publication(worker_, victim);
      publication.send_abroad(anti_message_bit);
      return cancel_copies(publication);
    }
    const unsigned owner = worker_.owner_of(victim);
    if (owner == worker_.id) {
      local_antis_.push_back(victim);
    } else {
      victim.words[0] |= anti_message_bit;
      worker_.outboxes[owner].push(victim);
    }
  }

  void expand(const Item& anti) {
    worker_.is_publication(anti) ? cancel_copies(Publication<Words>(worker_, anti)) : local_antis_.push_back(anti);
  }

  void await_twin(const Item& anti) {
    worker_.cancelled.push_back(anti);
    std::push_heap(worker_.cancelled.begin(), worker_.cancelled.end(), std::greater{});
  }

  void cancel_copies(const Publication<Words>& publication) {
    publication.deliver([&](const Item& event) { local_antis_.push_back(event); });
  }

  // A list and not recursion, because a cascade can be as long as the log.
  void cancel_local_antis() {
    while (!local_antis_.empty()) {
      const Item anti = local_antis_.back();
      local_antis_.pop_back();
      if (undo_entity(anti, [&](const Entry& entry) { return !(entry.event < anti); })) {
        ++worker_.counters.cascaded_rollbacks;
      }
      await_twin(anti);
    }
    worker_.keeper->recover();  // Every rollback ends here.
  }

  Worker<Words>& worker_;
  History<Words>& history_;
  Tape<std::byte>& journal_;
  KeyLayout layout_;
  std::vector<Item> local_antis_;
};

}  // namespace ebb::detail
