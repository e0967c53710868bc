// The queueing examples against queueing theory. Each bound is over four standard errors of a run of that length.
#include <algorithm>
#include <array>
#include <map>

#include <gtest/gtest.h>

#include "jackson.ebb.hpp"
#include "mm1.ebb.hpp"
#include "packet_network.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

TEST(Examples, Mm1MatchesTheFormulas) {
  for (const double arrival_rate : {0.6, 1.6}) {
    const double service_rate = 2;
    const double load = arrival_rate / service_rate;
    const Report report =
        run_sequential(subject<mm1::Model>({.arrival_rate = arrival_rate, .service_rate = service_rate})).report;
    EXPECT_NEAR(report.stat("wait").mean / (load / (service_rate - arrival_rate)), 1, 0.035);
    EXPECT_NEAR(report.stat("present").mean / (load / (1 - load)), 1, 0.03);
    EXPECT_NEAR(report.stat("busy").mean, load, 0.004);
  }
}

/// The chance of each number being present in an M/M/c queue.
std::vector<double> lengths_of(double load, std::uint32_t servers) {
  std::vector<double> chances{1};
  double total = 1;
  for (std::uint32_t n = 1; n < 200; ++n) total += chances.emplace_back(chances.back() * load / std::min(n, servers));
  for (double& chance : chances) chance /= total;
  return chances;
}

std::vector<double> flows_of(const jackson::Model::Params& network) {
  std::vector<double> flows(network.stations.size());
  for (int round = 0; round < 100; ++round) {
    std::vector<double> next;
    for (const auto& station : network.stations) next.push_back(station.arrival_rate);
    for (const auto& route : network.routes) next[route.to] += flows[route.from] * route.probability;
    flows = next;
  }
  return flows;
}

TEST(Examples, TheJacksonNetworkHasItsProductForm) {
  const jackson::Model::Params network{.census_interval = 20};
  const std::vector<double> flows = flows_of(network);
  std::vector<std::vector<double>> lengths;
  double entering = 0;
  double present = 0;
  for (const auto& station : network.stations) {
    lengths.push_back(lengths_of(flows[lengths.size()] / station.service_rate, station.servers));
    entering += station.arrival_rate;
    for (std::uint32_t n = 0; n < lengths.back().size(); ++n) present += n * lengths.back()[n];
  }

  constexpr double censuses = 40'000;
  Simulation<jackson::Model> simulation(network, {.threads = 1});
  std::array<std::uint32_t, 3> state{};
  std::map<std::array<std::uint32_t, 3>, double> seen;
  simulation.on_output<jackson::census>([&](double /*time*/, const jackson::census& row) {
    state.at(row.station) = row.present;
    if (row.station == 2) seen[state] += 1;
  });
  simulation.run_until(20 * censuses + 1);

  int compared = 0;
  for (const auto& [joint, count] : seen) {
    const double expected = censuses * lengths[0][joint[0]] * lengths[1][joint[1]] * lengths[2][joint[2]];
    if (expected < 100) continue;
    EXPECT_NEAR(count, expected, 4 * std::sqrt(expected)) << testing::PrintToString(joint);
    ++compared;
  }
  EXPECT_GT(compared, 50);
  EXPECT_NEAR(simulation.finish().stat("time_in_network").mean / (present / entering), 1, 0.01);
}

double total_of(const Report& report, std::string_view stat) { return static_cast<double>(report.stat(stat).total); }

/// Each way, a message comes every millisecond and takes half of one to send.
Report one_link(double buffer_bytes, std::uint8_t tries) {
  return report_of<packet_network::Model>(
      {.links = {{.from = 0, .to = 1, .delay = 0.001, .bytes_per_second = 3e6, .buffer_bytes = buffer_bytes}},
       .acknowledgement_bytes = 0,
       .tries = tries},
      100);
}

TEST(Examples, ALinkWithRoomForAllIsAnMd1Queue) {
  const Report report = one_link(1e9, 4);
  EXPECT_NEAR(report.stat("latency").mean, 0.001 + 0.0005 + 0.00025, 1e-5);
  EXPECT_EQ(total_of(report, "dropped") + total_of(report, "resent"), 0);
}

TEST(Examples, ALinkWithRoomForOneLosesErlangsShare) {
  const Report report = one_link(1500.001, 1);
  EXPECT_NEAR(total_of(report, "dropped") / total_of(report, "messages"), 0.5 / (1 + 0.5), 0.005);
}

TEST(Examples, EveryLostPacketIsSentAgainOrGivenUp) {
  const Report report = one_link(1500.001, 3);
  EXPECT_GT(total_of(report, "abandoned"), 0);
  EXPECT_NEAR(total_of(report, "resent") + total_of(report, "abandoned"), total_of(report, "dropped"),
              total_of(report, "unresolved"));
  EXPECT_EQ(total_of(report, "acknowledged") + total_of(report, "abandoned") + total_of(report, "unresolved"),
            total_of(report, "messages"));
}

TEST(Examples, EmptyPacketsTakeTheQuickestPaths) {
  constexpr std::uint32_t routers = 12;
  packet_network::Model::Params network{.message_bytes = 0, .acknowledgement_bytes = 0};
  std::vector distance(routers, std::vector(routers, 1.0));
  for (std::uint32_t i = 0; i < 2 * routers; ++i) {
    const std::uint32_t from = i % routers;
    const std::uint32_t to = (from + (i < routers ? 1 : 5)) % routers;
    const double delay = 0.001 * (1 + i * i % 11);
    network.links.push_back({.from = from, .to = to, .delay = delay, .bytes_per_second = 1, .buffer_bytes = 0});
    distance[from][to] = distance[to][from] = delay;
  }
  for (std::uint32_t via = 0; via < routers; ++via) {
    for (auto& row : distance) {
      for (std::uint32_t to = 0; to < routers; ++to) row[to] = std::min(row[to], row[via] + distance[via][to]);
    }
  }
  double sum = 0;
  double longest = 0;
  for (std::uint32_t from = 0; from < routers; ++from) {
    for (std::uint32_t to = 0; to < from; ++to) {
      sum += distance[from][to];
      longest = std::max(longest, distance[from][to]);
    }
  }
  const Report report = report_of<packet_network::Model>(network, 10);
  EXPECT_NEAR(report.stat("latency").mean / (2 * sum / (routers * (routers - 1))), 1, 0.007);
  EXPECT_NEAR(report.stat("latency").max, longest, 1e-12);
}

}  // namespace
}  // namespace ebb::test
