#include "support/seeded_ranks.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include <gtest/gtest.h>

#include "ebb/detail/language/random.hpp"

namespace ebb::test {
namespace {

using detail::Arrival;
using detail::Parcel;

/// Only the rank whose turn it is touches it.
class Sky {
 public:
  struct Flight {
    std::uint64_t due;
    /// How many reductions its sender had begun.
    std::uint64_t round;
    Parcel parcel;
  };

  struct Station {
    /// By sender.
    std::vector<std::deque<Flight>> flights;
    std::uint64_t words_in_transit = 0;
    std::uint64_t stalled_until = 0;
    bool is_over = false;
    std::condition_variable turn;
  };

  struct Reduction {
    Parcel merged;
    std::size_t voters = 0;
    std::size_t readers = 0;
  };

  Sky(unsigned ranks, std::uint64_t seed) : stations(ranks), random_{seed} {
    for (Station& station : stations) station.flights.resize(ranks);
  }

  bool one_in(std::uint64_t chances) { return random_.next() % chances == 0; }
  std::uint64_t later() { return now + (std::uint64_t{1} << random_.next() % (one_in(24) ? 11 : 4)); }

  void await_turn(unsigned rank) {
    std::unique_lock lock(mutex_);
    stations[rank].turn.wait(lock, [&] { return turn_ == rank; });
  }

  void pass_turn(unsigned rank) {
    if (one_in(32)) stations[rank].stalled_until = later();
    if (std::ranges::all_of(stations, &Station::is_over)) return;
    unsigned next = 0;
    do {
      next = static_cast<unsigned>(random_.next() % stations.size());
    } while (stations[next].is_over || stations[next].stalled_until > ++now);
    const bool waits = !stations[rank].is_over;
    {
      const std::scoped_lock lock(mutex_);
      turn_ = next;
    }
    stations[next].turn.notify_one();
    if (waits) await_turn(rank);
  }

  std::uint64_t now = 0;
  std::vector<Station> stations;
  std::map<std::uint64_t, Reduction> reductions;
  Weather weather;

 private:
  detail::RandomStream random_;
  std::mutex mutex_;
  unsigned turn_ = 0;
};

class SeededNetwork final : public detail::Network {
 public:
  SeededNetwork(Sky& sky, unsigned rank) : sky_(sky), own_(sky.stations[rank]), rank_(rank) {}
  ~SeededNetwork() override { EXPECT_EQ(own_.words_in_transit, 0U) << "rank " << rank_ << " has left mail behind"; }

  [[nodiscard]] Layout layout() const override { return {rank_, static_cast<unsigned>(sky_.stations.size())}; }

  void send(unsigned to, Parcel parcel) override {
    Sky::Station& station = sky_.stations[to];
    station.words_in_transit += parcel.size();
    sky_.weather.words_sent += parcel.size();
    sky_.weather.most_in_transit = std::max(sky_.weather.most_in_transit, station.words_in_transit);
    station.flights[rank_].push_back({sky_.later(), begun_, std::move(parcel)});
  }

  std::optional<Arrival> receive() override {
    for (unsigned from = 0; from < own_.flights.size(); ++from) {
      auto& flights = own_.flights[from];
      if (flights.empty() || flights.front().due > sky_.now) continue;
      if (flights.front().round > begun_) ++sky_.weather.early;
      Arrival arrival{from, std::move(flights.front().parcel)};
      flights.pop_front();
      own_.words_in_transit -= arrival.parcel.size();
      return arrival;
    }
    ++sky_.now;
    if (sky_.one_in(24)) sky_.pass_turn(rank_);
    return std::nullopt;
  }

  void begin_reduction(std::span<std::uint64_t> ballot) override {
    Sky::Reduction& reduction = sky_.reductions[++begun_];
    if (reduction.voters++ == 0) {
      reduction.merged.assign(ballot.begin(), ballot.end());
    } else {
      detail::require_invariant(ballot.size() == reduction.merged.size(), "ballots differ in length");
      detail::merge_ballots(ballot, reduction.merged);
    }
    sky_.weather.longest_ballot = std::max<std::uint64_t>(sky_.weather.longest_ballot, ballot.size());
    ballot_ = ballot;
    due_.reset();
  }

  bool is_reduced() override {
    Sky::Reduction& reduction = sky_.reductions.at(begun_);
    if (reduction.voters != sky_.stations.size()) return false;
    if (!due_) due_ = sky_.later();
    if (sky_.now < *due_) return false;
    std::ranges::copy(reduction.merged, ballot_.begin());
    if (++reduction.readers == reduction.voters) sky_.reductions.erase(begun_);
    for (const auto& flights : own_.flights)
      sky_.weather.overtaken += !flights.empty() && flights.front().round < begun_ ? 1U : 0U;
    return true;
  }

  void idle(unsigned times) override { detail::require_invariant(times < 1'000'000, "a rank waits for ever"); }

 private:
  Sky& sky_;
  Sky::Station& own_;
  const unsigned rank_;
  std::uint64_t begun_ = 0;
  std::span<std::uint64_t> ballot_;
  std::optional<std::uint64_t> due_;
};

}  // namespace

Weather on_seeded_ranks(unsigned ranks, std::uint64_t seed, const RankMain& main) {
  Sky sky(ranks, seed);
  std::vector<std::thread> threads;
  threads.reserve(ranks);
  for (unsigned rank = 0; rank < ranks; ++rank) {
    threads.emplace_back([&, rank] {
      sky.await_turn(rank);
      try {
        main(std::make_unique<SeededNetwork>(sky, rank), rank);
      } catch (const std::exception& error) {
        ADD_FAILURE() << "rank " << rank << " of " << ranks << ", seed " << seed << ": " << error.what();
      }
      sky.stations[rank].is_over = true;
      sky.pass_turn(rank);
    });
  }
  for (std::thread& thread : threads) thread.join();
  return sky.weather;
}

Outcome run_on_seeded_ranks(const Subject& subject, const detail::Method& method, unsigned ranks, Weather* weather) {
  std::vector<Outcome> outcomes(ranks);
  const Weather seen = on_seeded_ranks(ranks, method.schedule.value_or(0), [&](auto network, unsigned rank) {
    detail::Method own = method;
    own.harness.link = detail::make_link(std::move(network));
    if (own.schedule) *own.schedule += 1000 * std::uint64_t{rank};
    outcomes[rank] = run(subject, own);
  });
  if (weather != nullptr) *weather = seen;
  for (const Outcome& other : std::span(outcomes).subspan(1)) {
    EXPECT_EQ(other.fault, outcomes.front().fault);
    EXPECT_EQ(other.report.digest, outcomes.front().report.digest);
    EXPECT_EQ(other.printed, "");
  }
  return outcomes.front();
}

}  // namespace ebb::test
