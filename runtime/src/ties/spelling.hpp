// A place in the event order as plain words, for another process. Comparing the words in turn gives the order.
//
//   time, lead, each value of the rest plus two, 1 if it lies after its sequence or else 0, tie
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ebb/detail/events/position.hpp"

namespace ebb::detail {

class Stamper;

void spell_place(std::vector<std::uint64_t>& words, const Position& place);

/// The words of the place that these start with.
inline std::span<const std::uint64_t> first_place(std::span<const std::uint64_t> words) {
  std::size_t end = 2;
  while (words[end] > 1) ++end;
  return words.first(end + 2);
}

/// Of the place that these start with. `stamper` is null unless events have stamps, and will own what it points to.
Position read_place(std::span<const std::uint64_t> words, Stamper* stamper);

}  // namespace ebb::detail
