#include "ranks/ballot.hpp"

#include <algorithm>
#include <bit>
#include <functional>

namespace ebb::detail {
namespace {

// The two places follow these words, each padded with zeros to `room`. Then come the sums.
enum BallotHead : std::uint8_t { room_word, wanted_word, horizon_word, head_words };
enum BallotSum : std::uint8_t { committed_sum, rolled_back_sum, leavers_sum, parcel_sums };

constexpr std::size_t ballot_room_min = 8;

template <class Word>
std::span<Word> place_in(std::span<Word> ballot, std::size_t which) {
  return ballot.subspan(head_words + which * ballot[room_word], ballot[room_word]);
}

template <class Word>
std::span<Word> sums_in(std::span<Word> ballot) {
  return ballot.subspan(head_words + 2 * ballot[room_word]);
}

}  // namespace

void merge_ballots(WordSpan from, std::span<std::uint64_t> into) {
  into[wanted_word] = std::max(into[wanted_word], from[wanted_word]);
  into[horizon_word] = std::min(into[horizon_word], from[horizon_word]);
  for (const std::size_t which : {0U, 1U}) {
    if (std::ranges::lexicographical_compare(place_in(from, which), place_in(into, which)))
      std::ranges::copy(place_in(from, which), place_in(into, which).begin());
  }
  std::ranges::transform(sums_in(from), sums_in(into), sums_in(into).begin(), std::plus{});
}

void Ballot::fill(const Vote& vote, bool is_leaving, WordSpan parcels) {
  const std::size_t room = std::max(ballot_room_min, words_.empty() ? 0 : std::bit_ceil(words_[wanted_word] + 2));
  words_ = {room, std::max(vote.safe.size(), vote.limit.size()), vote.horizon};
  for (const Parcel* place : {&vote.safe, &vote.limit}) {
    const std::size_t end = words_.size() + room;
    words_.insert(words_.end(), place->begin(), place->end());
    words_.resize(end);
  }
  words_.insert(words_.end(), {vote.committed, vote.rolled_back, is_leaving ? 1U : 0U});
  words_.insert(words_.end(), parcels.begin(), parcels.end());
}

bool Ballot::had_room() const { return words_[wanted_word] <= words_[room_word]; }

std::uint64_t Ballot::leavers() const { return sums_in(WordSpan(words_))[leavers_sum]; }

std::uint64_t Ballot::parcels_for(unsigned rank) const { return sums_in(WordSpan(words_))[parcel_sums + rank]; }

Vote Ballot::vote() const {
  const WordSpan all = words_;
  const auto place = [&](std::size_t which) {
    return Parcel(place_in(all, which).begin(), place_in(all, which).end());
  };
  return {place(0), place(1), sums_in(all)[committed_sum], sums_in(all)[rolled_back_sum], all[horizon_word]};
}

}  // namespace ebb::detail
