// One entity's checkpoints, and the events that it has run since the first of them.
//
// Invariant: the events before the first checkpoint have committed, so no rollback reaches past it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/memory/box.hpp"
#include "ebb/detail/model/info.hpp"

namespace ebb::detail {

/// An Event of any width.
struct EventView {
  [[nodiscard]] Key key() const { return make_key(words[0], words[1]); }
  [[nodiscard]] std::uint64_t tie() const { return words[1]; }
  [[nodiscard]] Position place() const {
    return words.size() == StampedEvent::word_count
               ? Position(words[0], {words[stamp_word], words[stamp_word + 1]}, tie())
               : key();
  }
  [[nodiscard]] Box* box() const { return (tie() & 1) != 0 ? std::bit_cast<Box*>(words[2]) : nullptr; }

  std::span<const std::uint64_t> words;
};

struct Checkpoint {
  Erased copy;
  std::size_t bytes;
  /// That of the log's entry which followed it. Once that has left the log, all before it have committed.
  std::uint64_t serial;
  /// The events before it on the trail.
  std::size_t position;
  bool is_core_only;
  std::uint64_t send_count;
};

class Trail {
 public:
  /// What all the trails of one worker share.
  struct Store {
    BoxPool& boxes;
    std::size_t event_words;
    std::size_t bytes = 0;
  };

  explicit Trail(Store& store) : store_(store) {}
  Trail(const Trail&) = delete;
  Trail& operator=(const Trail&) = delete;
  ~Trail() { clear(); }

  [[nodiscard]] bool empty() const { return checkpoints_.empty(); }
  [[nodiscard]] const Checkpoint& last() const { return checkpoints_.back(); }
  [[nodiscard]] std::size_t events_since_last() const { return size() - last().position; }

  void add_checkpoint(Checkpoint checkpoint) {
    checkpoint.position = size();
    checkpoints_.push_back(std::move(checkpoint));
    store_.bytes += last().bytes;
  }

  void add_event(EventView event) {
    words_.insert(words_.end(), event.words.begin(), event.words.end());
    store_.bytes += event.words.size_bytes();
    if (Box* box = event.box()) store_.bytes += box->share()->size;
  }

  /// With the checkpoints that were taken after it.
  void remove_last_event() {
    forget_events(size() - 1, size());
    for (; last().position > size(); checkpoints_.pop_back()) store_.bytes -= last().bytes;
  }

  void replay_since_last(auto run) const {
    for (std::size_t i = last().position; i < size(); ++i) run(event(i));
  }

  /// Keeps the newest checkpoint that no rollback can pass, given how many entries have left the log.
  void collect(std::uint64_t entries) {
    const auto later = std::ranges::find_if(checkpoints_, [&](const Checkpoint& one) { return one.serial >= entries; });
    if (later - checkpoints_.begin() > 1) forget_before(later - 1, later[-1].position);
  }

  void clear() { forget_before(checkpoints_.end(), size()); }

 private:
  [[nodiscard]] std::size_t size() const { return words_.size() / store_.event_words; }
  [[nodiscard]] EventView event(std::size_t i) const {
    return {std::span(words_).subspan(i * store_.event_words, store_.event_words)};
  }

  void forget_events(std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      Box* box = event(i).box();
      store_.bytes -= event(i).words.size_bytes() + (box != nullptr ? box->size : 0);
      if (box != nullptr) store_.boxes.release(box);
    }
    const auto word = [&](std::size_t i) {
      return words_.begin() + static_cast<std::ptrdiff_t>(i * store_.event_words);
    };
    words_.erase(word(first), word(end));
  }

  void forget_before(std::vector<Checkpoint>::iterator kept, std::size_t events) {
    forget_events(0, events);
    std::for_each(checkpoints_.begin(), kept, [&](const Checkpoint& one) { store_.bytes -= one.bytes; });
    checkpoints_.erase(checkpoints_.begin(), kept);
    for (Checkpoint& one : checkpoints_) one.position -= events;
  }

  Store& store_;
  std::vector<Checkpoint> checkpoints_;
  std::vector<std::uint64_t> words_;
};

}  // namespace ebb::detail
