#pragma once

#include <cstdint>
#include <vector>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/detail/ranks/network.hpp"
#include "ebb/report.hpp"
#include "results/exact_sum.hpp"

namespace ebb::detail {

class Link;
class World;

/// One worker's share of the model's statistics. Nothing in it depends on the order of samples, except that one
/// entity's must come in event order.
class Statistics {
 public:
  explicit Statistics(World& world);

  /// `bits` holds an int64 for a counter and otherwise a double.
  void record(Key key, std::uint32_t stat, std::uint64_t bits);
  void merge(const Statistics& other);
  /// Adds the area from the last sample of each entity that this rank holds.
  void close_levels(double end_time);
  /// Waits for all ranks.
  void merge_other_ranks(Link& link);
  /// Levels must have been closed. Throws ResourceError if a counter has outgrown 64 bits.
  [[nodiscard]] std::vector<Stat> summarise(double end_time) const;

 private:
  __extension__ using Int128 = __int128;

  struct Figures {
    std::uint64_t count = 0;
    Int128 total = 0;
    double min = 0;
    double max = 0;
    /// For a level, the area under it.
    ExactSum sum;
    ExactSum squares;
  };

  struct Accumulator : Figures {
    /// Below, the bins, and above.
    std::vector<std::uint64_t> bins;

    void widen(double least, double greatest);
  };

  [[nodiscard]] Parcel pack() const;
  void unpack(const Parcel& parcel);
  [[nodiscard]] double level_mean(std::uint32_t stat, double end_time) const;

  World& world_;
  std::vector<Accumulator> accumulators_;
};

}  // namespace ebb::detail
