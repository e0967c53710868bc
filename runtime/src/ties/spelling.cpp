#include "ties/spelling.hpp"

#include <algorithm>
#include <bit>

#include "ties/stamper.hpp"

namespace ebb::detail {

void spell_place(std::vector<std::uint64_t>& words, const Position& place) {
  words.insert(words.end(), {time_bits_of(place), tie_of(place.key)});
  if ((place.rest & count_tag) != 0) {
    words.insert(words.end(), {place.rest + 2, 0, place.tie});
    return;
  }
  const auto start = static_cast<std::ptrdiff_t>(words.size());
  for (const Lineage* node = lineage_in(place.rest); node != nullptr; node = node->parent())
    words.push_back(node->value() + 2);
  std::reverse(words.begin() + start, words.end());
  words.insert(words.end(), {(place.rest & after_tag) != 0 ? 1U : 0U, place.tie});
}

Position read_place(std::span<const std::uint64_t> words, Stamper* stamper) {
  const std::span place = first_place(words);
  const std::span values = place.subspan(2, place.size() - 4);
  std::uint64_t rest = place[place.size() - 2] != 0 ? after_tag : 0;
  if (!values.empty() && stamper->counts_sends()) {
    rest = values.front() - 2;
  } else if (!values.empty()) {
    for (std::size_t depth = 0; depth < values.size(); ++depth) stamper->retrace(place[0], depth, values[depth] - 2);
    rest |= std::bit_cast<std::uint64_t>(stamper->retraced(values.size() - 1));
  }
  return {place[0], {place[1], rest}, place.back()};
}

}  // namespace ebb::detail
