#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {

/// The events that one worker has run and not committed, in the order it ran them. Each entry links to the previous
/// one of its entity, so a rollback visits that entity's events alone. An undone entry stays, marked, until the head
/// passes it.
template <std::size_t Words>
struct History {
  struct NoCount {};

  struct Entry {
    Event<Words> event;
    std::uint64_t random_position;
    [[no_unique_address]] std::conditional_t<Words == stamped, std::uint64_t, NoCount> send_count;
    std::uint32_t previous;
    // Where the event's part of each tape ends. It begins where the entry before it ends.
    std::uint32_t journal_end;
    std::uint32_t sent_end;
    std::uint32_t effects_end;

    [[nodiscard]] bool undone() const { return event.words[0] == ~std::uint64_t{0}; }
    void mark_undone() { event.words[0] = ~std::uint64_t{0}; }
  };

  [[gnu::always_inline]] Entry& open(const Event<Words>& event, std::uint32_t entity, std::uint64_t random_position) {
    Entry& entry = *entries.extend(1);
    entry.event = event;
    entry.random_position = random_position;
    entry.previous = std::exchange(newest[entity], entries.position_of(&entry));
    return entry;
  }

  [[gnu::always_inline]] void seal(Entry& entry, const Tape<std::byte>& journal, const Tape<std::byte>& effects) const {
    entry.journal_end = journal.end_position();
    entry.sent_end = sent.end_position();
    entry.effects_end = effects.end_position();
  }

  /// The newest entry of `entity`, or null. Links are never cleared, so one counts only if it leads to a live entry
  /// of the same entity.
  [[nodiscard]] Entry* newest_of(std::uint32_t entity, KeyLayout layout) const {
    const std::uint32_t offset = newest[entity] - entries.position_of(entries.begin());
    if (offset >= entries.size() * sizeof(Entry) || offset % sizeof(Entry) != 0) return nullptr;
    const std::size_t index = offset / sizeof(Entry);
    Entry* entry = entries.begin() + index;
    return !entry->undone() && layout.entity(entry->event.tie()) == entity ? entry : nullptr;
  }

  /// Whether the event's entity has already run a later one.
  [[nodiscard]] bool is_straggler(const Event<Words>& event, KeyLayout layout) const {
    const Entry* entry = newest_of(layout.entity(event.tie()), layout);
    return entry != nullptr && event < entry->event;
  }

  Tape<Entry> entries;
  /// Copies of the events that the entries sent, from which anti-messages are made.
  Tape<Event<Words>> sent;
  /// A batch ends when `sent` is this long, since one event can send any number.
  std::size_t sent_max = 0;
  /// For each entity, the position of its newest entry. Workers may share the array: each touches only its own.
  std::uint32_t* newest = nullptr;
  /// The bits of a time that no entry is later than, so that no later event needs the straggler test.
  std::uint64_t high_water = 0;
  /// The entries that have left the log. An entry's *serial* is its place among all that there have been.
  std::uint64_t collected = 0;
};

}  // namespace ebb::detail
