#include "lint/memory/ranges.hpp"

namespace ebb::lint {

Ranges Ranges::from_to(std::int64_t first, std::int64_t last) {
  return Range{std::min(first, most - 1), std::min(last, most - 1) + 1};
}

void Ranges::add(Range range) {
  if (range.empty()) return;
  auto* first = std::partition_point(parts_.begin(), parts_.end(), [&](Range part) { return part.end < range.begin; });
  auto* last = first;
  for (; last != parts_.end() && last->begin <= range.end; ++last)
    range = {std::min(range.begin, last->begin), std::max(range.end, last->end)};
  parts_.insert(parts_.erase(first, last), range);
}

Ranges Ranges::operator~() const {
  Ranges gaps;
  std::int64_t from = least;
  for (const Range part : parts_) {
    gaps.add({from, part.begin});
    from = part.end;
  }
  gaps.add({from, most});
  return gaps;
}

Ranges Ranges::operator|(const Ranges& other) const {
  Ranges either = *this;
  for (const Range part : other) either.add(part);
  return either;
}

Ranges Ranges::operator&(const Ranges& other) const {
  Ranges both;
  for (const Range *a = begin(), *b = other.begin(); a != end() && b != other.end(); ++(a->end < b->end ? a : b))
    both.add(*a & *b);
  return both;
}

std::uint64_t Ranges::count() const {
  std::uint64_t total = 0;
  for (const Range part : parts_)
    total += static_cast<std::uint64_t>(part.end) - static_cast<std::uint64_t>(part.begin);
  return total;
}

}  // namespace ebb::lint
