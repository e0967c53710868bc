// What a host sees of a simulation across ranks.
#include <gmock/gmock.h>

#include "bank.ebb.hpp"
#include "ranks/holdings.hpp"
#include "support/seeded_ranks.hpp"

namespace ebb::test {
namespace {

using BankAcrossRanks = Simulation<bank::Model>;

template <class Error>
auto throws_text(const std::string& text) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

Report run_in_slices(BankAcrossRanks& simulation, std::vector<double>& seen) {
  for (std::uint32_t slice = 1; slice <= 4; ++slice) {
    simulation.run_until(5 * slice);
    simulation.inject(Ref<bank::Teller>{slice % 4}, 5 * slice, bank::Arrive{.customer = {.arrived = 1.0 * slice}});
    seen.insert(seen.end(), {*simulation.next_event_time(), simulation.stats().wait.mean});
  }
  simulation.run_until(25);
  return simulation.finish();
}

TEST(SeededHosts, RunInSlicesAndInjectAsOnOneRank) {
  for (const Ties ties : {Ties::payload, Ties::random}) {
    BankAcrossRanks alone({}, {.ties = ties});
    std::vector<double> expected;
    const Report whole = run_in_slices(alone, expected);
    on_seeded_ranks(3, 1, [&](auto network, unsigned rank) {
      BankAcrossRanks simulation(Ranks(std::move(network)), {}, {.ties = ties});
      std::uint64_t rows = 0;
      simulation.on_output<bank::visits>([&](double, const bank::visits&) { ++rows; });
      std::vector<double> seen;
      const Report report = run_in_slices(simulation, seen);
      EXPECT_EQ(report.digest, whole.digest);
      EXPECT_EQ(report.ranks, 3U);
      EXPECT_EQ(seen, expected);
      EXPECT_EQ(rows, rank == 0 ? whole.stat("wait").count : 0);
      EXPECT_EQ(simulation.stats().wait.mean, whole.stat("wait").mean);
      for (std::uint32_t index = 0; index < 4; ++index) {
        const auto line = [&] { return simulation.state<bank::Teller>(index).line.size(); };
        if (simulation.rank_of<bank::Teller>(index) == rank) {
          EXPECT_EQ(line(), alone.state<bank::Teller>(index).line.size());
        } else {
          EXPECT_THAT(line, throws_text<UsageError>("] is on rank "));
        }
      }
    });
  }
}

TEST(SeededHosts, AnyRankCanCancelAll) {
  const std::string digest = report_of<bank::Model>({}, 30).digest;
  for (unsigned canceller = 0; canceller < 2; ++canceller) {
    on_seeded_ranks(2, canceller, [&](auto network, unsigned rank) {
      BankAcrossRanks simulation{Ranks(std::move(network))};
      simulation.run_until(1);
      if (rank == canceller) simulation.cancel();
      EXPECT_FALSE(simulation.run_until(30));
      EXPECT_TRUE(simulation.run_until(30));
      EXPECT_EQ(simulation.finish().digest, digest);
    });
  }
}

TEST(SeededHosts, AreRefusedIfTheyDiffer) {
  const auto expect_refusal = [](const std::string& text, const std::function<void(Ranks, bool is_odd)>& host) {
    on_seeded_ranks(3, 1, [&](auto network, unsigned rank) {
      EXPECT_THAT([&] { host(Ranks(std::move(network)), rank == 2); }, throws_text<UsageError>(text));
    });
  };
  expect_refusal("the ranks differ in parameter 'tellers': rank 0 has 4, but rank 2 has 5",
                 [](Ranks ranks, bool is_odd) { BankAcrossRanks(std::move(ranks), {.tellers = is_odd ? 5U : 4U}); });
  expect_refusal("the ranks differ in the seed",
                 [](Ranks ranks, bool is_odd) { BankAcrossRanks(std::move(ranks), {}, {.seed = is_odd ? 2U : 1U}); });
  expect_refusal("rank 0 has run_until(5), but rank 2 has finish()", [](Ranks ranks, bool is_odd) {
    BankAcrossRanks simulation(std::move(ranks));
    is_odd ? static_cast<void>(simulation.finish()) : static_cast<void>(simulation.run_until(5));
  });
  expect_refusal("the ranks differ in the injected events", [](Ranks ranks, bool is_odd) {
    BankAcrossRanks simulation(std::move(ranks));
    simulation.inject(Ref<bank::Teller>{0}, 1, bank::Arrive{.customer = {.tried = is_odd ? 1U : 0U}});
    simulation.run_until(5);
  });
  for (const Engine engine : {Engine::sequential, Engine::null_message, Engine::racer, Engine::hybrid}) {
    expect_refusal("the " + std::string(name(engine)) + " engine runs in one process, not on 3 ranks",
                   [&](Ranks ranks, bool) { BankAcrossRanks(std::move(ranks), {}, {.engine = engine}); });
  }
}

TEST(SeededHosts, AllHearOfOneThatFails) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    on_seeded_ranks(3, seed, [&](auto network, unsigned rank) {
      BankAcrossRanks simulation{Ranks(std::move(network))};
      simulation.on_output<bank::visits>([&](double time, const bank::visits&) {
        if (time > seed) throw std::range_error("the disk is full");
      });
      const auto run = [&] { simulation.run_until(100); };
      if (rank == 0) {
        EXPECT_THROW(run(), std::range_error);
      } else {
        EXPECT_THAT(run, throws_text<Error>("on rank 0: the disk is full"));
      }
    });
    on_seeded_ranks(3, seed, [&](auto network, unsigned rank) {
      BankAcrossRanks simulation{Ranks(std::move(network))};
      simulation.run_until(2);
      if (rank == 1) return;
      EXPECT_THAT([&] { simulation.run_until(4); }, throws_text<UsageError>("on rank 1: the simulation was destroyed"));
    });
  }
}

TEST(Holdings, GiveEachEntityToOneRankInEvenRanges) {
  for (const unsigned ranks : {1U, 2U, 7U, 1000U}) {
    unsigned next_rank = 0;
    for (const auto& [count, shift] : {std::pair{0U, 0U}, {1U, 0U}, {5U, 0U}, {1001U, 0U}, {100'003U, 3U}}) {
      const detail::Holdings holdings(count, shift, ranks, next_rank);
      std::uint32_t total = 0;
      for (unsigned rank = 0; rank < ranks; ++rank) {
        const std::uint32_t start = holdings.first_of(rank);
        const std::uint32_t end = holdings.end_of(rank);
        total += end - start;
        ASSERT_LE(end - start, count / ranks + (2U << shift));
        for (std::uint32_t index = start; index < end; ++index) ASSERT_EQ(holdings.rank_of(index), rank);
      }
      EXPECT_EQ(total, count);
    }
  }
}

}  // namespace
}  // namespace ebb::test
