// What a rank puts into a round, as words that any rank can merge without knowing the model.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "ranks/parcel.hpp"

namespace ebb::detail {

/// A GvtReport with its places spelled out. The default changes no other.
struct Vote {
  Parcel safe{~std::uint64_t{0}};
  Parcel limit{~std::uint64_t{0}};
  std::uint64_t committed = 0;
  std::uint64_t rolled_back = 0;
  std::uint64_t horizon = ~std::uint64_t{0};
};

/// Places under `--ties random` have no greatest length, but a reduction needs one. So a ballot says how much room it
/// wanted, and all ranks size the next by the result.
class Ballot {
 public:
  /// `parcels` counts what the rank has sent to each.
  void fill(const Vote& vote, bool is_leaving, WordSpan parcels);
  [[nodiscard]] std::span<std::uint64_t> words() { return words_; }

  // These read the result.
  /// If not, the round must be held again.
  [[nodiscard]] bool had_room() const;
  [[nodiscard]] std::uint64_t leavers() const;
  [[nodiscard]] std::uint64_t parcels_for(unsigned rank) const;
  [[nodiscard]] Vote vote() const;

 private:
  Parcel words_;
};

}  // namespace ebb::detail
