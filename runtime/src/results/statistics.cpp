#include "results/statistics.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "ebb/detail/language/arithmetic.hpp"
#include "ebb/errors.hpp"
#include "engine/world.hpp"
#include "ranks/link.hpp"

namespace ebb::detail {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

// A NaN counts as above.
std::size_t bin_of(const StatInfo& info, double value) {
  if (value < info.low) return 0;
  if (!(value < info.high)) return info.bins + 1;
  const auto bin = static_cast<std::size_t>((value - info.low) * (info.bins / (info.high - info.low)));
  return 1 + std::min<std::size_t>(bin, info.bins - 1);
}

void add_area(ExactSum& area, const Level& level, double time) {
  if (time > level.since) area.add_product(level.value, time - level.since);
}

}  // namespace

Statistics::Statistics(World& world) : world_(world), accumulators_(world.model.stats.size()) {
  for (std::size_t i = 0; i < accumulators_.size(); ++i) {
    accumulators_[i].min = accumulators_[i].max = undefined;
    if (world.model.stats[i].kind == StatKind::histogram) accumulators_[i].bins.resize(world.model.stats[i].bins + 2);
  }
}

void Statistics::Accumulator::widen(double least, double greatest) {
  min = detail::min(min, least);
  max = detail::max(max, greatest);
}

void Statistics::record(Key key, std::uint32_t stat, std::uint64_t bits) {
  const StatInfo& info = world_.model.stats[stat];
  Accumulator& accumulator = accumulators_[stat];
  ++accumulator.count;
  if (info.kind == StatKind::counter) {
    accumulator.total += static_cast<std::int64_t>(bits);
    return;
  }
  const auto value = std::bit_cast<double>(bits);
  accumulator.widen(value, value);
  if (info.kind == StatKind::level) {
    Level& level = world_.levels(stat)[world_.model.layout.entity(tie_of(key))];
    add_area(accumulator.sum, level, time_of(key));
    level = {value, time_of(key)};
    return;
  }
  accumulator.sum.add(value);
  accumulator.squares.add_product(value, value);
  if (info.kind == StatKind::histogram) ++accumulator.bins[bin_of(info, value)];
}

void Statistics::merge(const Statistics& other) {
  for (std::size_t i = 0; i < accumulators_.size(); ++i) {
    Accumulator& mine = accumulators_[i];
    const Accumulator& theirs = other.accumulators_[i];
    mine.count += theirs.count;
    mine.total += theirs.total;
    mine.widen(theirs.min, theirs.max);
    mine.sum.merge(theirs.sum);
    mine.squares.merge(theirs.squares);
    for (std::size_t bin = 0; bin < mine.bins.size(); ++bin) mine.bins[bin] += theirs.bins[bin];
  }
}

void Statistics::close_levels(double end_time) {
  for (std::uint32_t stat = 0; stat < accumulators_.size(); ++stat) {
    for (const std::uint32_t type : world_.model.stats[stat].recorders) {
      const EntityArray& array = world_.types[type];
      for (std::uint32_t i = array.held_first; i < array.held_end; ++i)
        add_area(accumulators_[stat].sum, world_.levels(stat)[array.first + i], end_time);
    }
  }
}

Parcel Statistics::pack() const {
  Parcel parcel;
  for (const Accumulator& accumulator : accumulators_) {
    put_value<Figures>(parcel, accumulator);
    parcel.insert(parcel.end(), accumulator.bins.begin(), accumulator.bins.end());
  }
  return parcel;
}

void Statistics::unpack(const Parcel& parcel) {
  ParcelReader in(parcel);
  for (Accumulator& accumulator : accumulators_) {
    static_cast<Figures&>(accumulator) = in.value<Figures>();
    std::ranges::copy(in.words(accumulator.bins.size()), accumulator.bins.begin());
  }
}

void Statistics::merge_other_ranks(Link& link) {
  unpack(link.meet(pack(), [&](std::span<const Parcel> each) {
    Statistics other(world_);
    for (const Parcel& parcel : each.subspan(1)) {
      other.unpack(parcel);
      merge(other);
    }
    return pack();
  }));
}

double Statistics::level_mean(std::uint32_t stat, double end_time) const {
  double instances = 0;
  for (const std::uint32_t type : world_.model.stats[stat].recorders) instances += world_.types[type].count;
  return end_time > 0 && instances > 0 ? accumulators_[stat].sum.divided_by(end_time) / instances : undefined;
}

std::vector<Stat> Statistics::summarise(double end_time) const {
  std::vector<Stat> stats(accumulators_.size());
  for (std::uint32_t i = 0; i < stats.size(); ++i) {
    const StatInfo& info = world_.model.stats[i];
    const Accumulator& accumulator = accumulators_[i];
    Stat& stat = stats[i];
    stat.name = info.name;
    stat.kind = info.kind;
    stat.count = accumulator.count;
    stat.total = static_cast<std::int64_t>(accumulator.total);
    if (stat.total != accumulator.total) throw ResourceError("counter '" + stat.name + "' does not fit in i64");
    stat.min = widened(accumulator.min);
    stat.max = widened(accumulator.max);
    stat.mean = stat.sd = undefined;
    if (info.kind == StatKind::level) {
      stat.mean = widened(level_mean(i, end_time));
    } else if (info.kind != StatKind::counter && stat.count > 0) {
      stat.mean = widened(accumulator.sum.divided_by(static_cast<double>(stat.count)));
      stat.sd = ExactSum::deviation(stat.count, accumulator.sum, accumulator.squares);
    }
    if (info.kind == StatKind::histogram) {
      stat.low = info.low;
      stat.high = info.high;
      stat.below = accumulator.bins.front();
      stat.above = accumulator.bins.back();
      stat.bins.assign(accumulator.bins.begin() + 1, accumulator.bins.end() - 1);
    }
  }
  return stats;
}

}  // namespace ebb::detail
