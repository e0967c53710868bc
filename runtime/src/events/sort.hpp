// Sorts events by distributing them on their words, most significant first, and finishing by insertion. A wave is thus
// grouped by entity without a comparison, and payloads are read only within one entity. Equal events keep their order.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "ebb/detail/events/pending_set.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {

template <std::size_t Words>
class EventSorter {
 public:
  using Item = Event<Words>;

  EventSorter(EventOrder order, Tape<std::uint32_t>& scratch) : order_(order), counts_(scratch) {}

  /// Leaves the events sorted in `to`, and `from` in disorder.
  void sort(Item* from, Item* to, std::size_t count) {
    if (count <= insertion_max) {
      std::copy_n(from, count, to);
    } else if (const auto range = range_in_instant(from, count); range && range->width != 0) {
      distribute_on(from, to, count, 1, *range);
    } else {
      distribute(from, to, count, 0);
    }
    insertion_sort(to, count);
  }

 private:
  static constexpr std::size_t insertion_max = 12;
  // Beyond this many events, one bin for each would scatter them over more lines than the cache holds.
  static constexpr std::size_t single_pass_max = 16384;

  struct Range {
    std::uint64_t least;
    std::uint64_t width;
  };

  /// The words that are distributed on. A stamp's lead comes second, and only comparing can go further.
  [[nodiscard]] std::uint64_t digits(const Item& event, std::size_t word) const {
    if (word != 1) return event.words[word];
    return event.words[Item::is_stamped ? stamp_word : 1] & (order_.by_arrival ? order_.wave_mask : ~std::uint64_t{0});
  }

  Range range_of(const Item* events, std::size_t count, std::size_t word) const {
    std::uint64_t least = digits(events[0], word);
    std::uint64_t greatest = least;
    for (std::size_t i = 1; i < count; ++i) {
      least = std::min(least, digits(events[i], word));
      greatest = std::max(greatest, digits(events[i], word));
    }
    return {least, greatest - least};
  }

  /// The range of the second word, if the events are all at one time. A large wave is then read once, not twice.
  std::optional<Range> range_in_instant(const Item* events, std::size_t count) const {
    std::uint64_t least = digits(events[0], 1);
    std::uint64_t greatest = least;
    for (std::size_t i = 1; i < count; ++i) {
      if (events[i].words[0] != events[0].words[0]) return std::nullopt;
      least = std::min(least, digits(events[i], 1));
      greatest = std::max(greatest, digits(events[i], 1));
    }
    return Range{least, greatest - least};
  }

  void insertion_sort(Item* events, std::size_t count) const {
    for (std::size_t i = 1; i < count; ++i) {
      if (!order_(events[i], events[i - 1])) continue;
      const Item moving = events[i];
      std::size_t hole = i;
      do {
        events[hole] = events[hole - 1];
        --hole;
      } while (hole > 0 && order_(moving, events[hole - 1]));
      events[hole] = moving;
    }
  }

  // The events agree in the words before `word`. Each ends within `insertion_max` places of its own.
  void distribute(Item* from, Item* to, std::size_t count, std::size_t word) {
    const std::size_t words = Item::is_stamped || order_.by_arrival ? 2 : Item::word_count;
    for (; word < words && !(word == 2 && from->boxed()); ++word) {
      if (const Range range = range_of(from, count, word); range.width != 0) {
        distribute_on(from, to, count, word, range);
        return;
      }
    }
    std::copy_n(from, count, to);
    if (Item::is_stamped || (from->boxed() && !order_.by_arrival)) std::sort(to, to + count);
  }

  void distribute_on(Item* from, Item* to, std::size_t count, std::size_t word, Range range) {
    const int bits = count > single_pass_max ? 8 : static_cast<int>(std::bit_width(count)) + 1;
    const int shift = std::max(0, static_cast<int>(std::bit_width(range.width)) - bits);
    const std::size_t bins = (range.width >> shift) + 1;
    const auto bin_of = [=, *this](const Item& event) { return (digits(event, word) - range.least) >> shift; };

    const std::size_t base = counts_.size();
    std::uint32_t* ends = counts_.extend(bins);
    std::fill_n(ends, bins, 0);
    bool crowded = false;
    for (std::size_t i = 0; i < count; ++i) crowded |= ++ends[bin_of(from[i])] > insertion_max;
    std::uint32_t total = 0;
    for (std::size_t bin = 0; bin < bins; ++bin) total += std::exchange(ends[bin], total);
    for (std::size_t i = 0; i < count; ++i) to[ends[bin_of(from[i])]++] = from[i];

    for (std::size_t bin = 0, start = 0; crowded && bin < bins; ++bin) {
      const std::size_t end = counts_.begin()[base + bin];  // Recursion may move the counts.
      if (end - start > insertion_max) {
        std::copy(to + start, to + end, from + start);
        distribute(from + start, to + start, end - start, word);
      }
      start = end;
    }
    counts_.truncate(base);
  }

  const EventOrder order_;
  Tape<std::uint32_t>& counts_;
};

}  // namespace ebb::detail
