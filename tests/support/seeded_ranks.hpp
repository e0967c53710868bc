#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "ebb/detail/ranks/network.hpp"
#include "support/outcome.hpp"

namespace ebb::test {

/// What a simulated network has put its ranks through.
struct Weather {
  /// Parcels that were still on their way when their receiver learnt of a reduction that began after them.
  std::uint64_t overtaken = 0;
  /// Parcels that came before a reduction's result, though they were sent after their sender had it and began the next.
  std::uint64_t early = 0;
  std::uint64_t longest_ballot = 0;
  std::uint64_t words_sent = 0;
  /// The most words that one rank has been sent and has not taken.
  std::uint64_t most_in_transit = 0;
};

using RankMain = std::function<void(std::unique_ptr<detail::Network> network, unsigned rank)>;

/// Runs each rank on a thread, but only one at a time. The seed decides whose turn it is, who stalls, and how late each
/// parcel and each rank's sight of a reduction is: up to a thousand steps. So a failure replays.
Weather on_seeded_ranks(unsigned ranks, std::uint64_t seed, const RankMain& main);

/// Rank 0's outcome. It fails the current test unless the others have the same fault or digest.
Outcome run_on_seeded_ranks(const Subject& subject, const detail::Method& method, unsigned ranks,
                            Weather* weather = nullptr);

}  // namespace ebb::test
