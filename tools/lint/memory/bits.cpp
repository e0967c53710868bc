#include "lint/memory/bits.hpp"

namespace ebb::lint {

std::size_t Bits::run_at(std::int64_t bit) const {
  const auto after =
      std::partition_point(runs_.begin() + 1, runs_.end(), [&](const Run& run) { return run.begin <= bit; });
  return static_cast<std::size_t>(after - runs_.begin()) - 1;
}

std::size_t Bits::split(std::int64_t bit) {
  if (bit >= unbounded) return runs_.size();
  const std::size_t index = run_at(bit);
  if (runs_[index].begin == bit) return index;
  runs_.insert(runs_.begin() + static_cast<std::ptrdiff_t>(index) + 1, {bit, runs_[index].mark});
  return index + 1;
}

void Bits::each(Range range, llvm::function_ref<void(Range, Mark)> visit) const {
  range = range & every_bit;
  if (range.empty()) return;
  for (std::size_t i = run_at(range.begin); i < runs_.size() && runs_[i].begin < range.end; ++i)
    visit(range & Range{runs_[i].begin, i + 1 < runs_.size() ? runs_[i + 1].begin : unbounded}, runs_[i].mark);
}

void Bits::change(Range range, llvm::function_ref<Mark(Mark)> changed) {
  range = range & every_bit;
  if (range.empty()) return;
  const std::size_t first = split(range.begin);
  const std::size_t last = split(range.end);
  for (std::size_t i = first; i < last; ++i) runs_[i].mark = changed(runs_[i].mark);
  const auto from = runs_.begin() + static_cast<std::ptrdiff_t>(first == 0 ? 0 : first - 1);
  const auto to = runs_.begin() + static_cast<std::ptrdiff_t>(std::min(last + 1, runs_.size()));
  runs_.erase(std::unique(from, to, [](const Run& a, const Run& b) { return a.mark == b.mark; }), to);
}

Ranges Bits::where(Fill fill, Range range) const {
  Ranges found;
  each(range, [&](Range part, Mark mark) {
    if (mark.fill == fill) found.add(part);
  });
  return found;
}

bool Bits::has(Fill fill, Range range) const {
  bool found = false;
  each(range, [&](Range /*part*/, Mark mark) { found = found || mark.fill == fill; });
  return found;
}

}  // namespace ebb::lint
