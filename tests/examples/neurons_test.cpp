// The model solves its equations in closed form. This integrates them numerically, one neuron after another, which an
// acyclic network allows.
#include <algorithm>
#include <array>
#include <random>

#include <gtest/gtest.h>

#include "neurons.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

using Network = neurons::Model::Params;
using Times = std::vector<double>;

struct Membrane {
  double potential;
  double current;
};

class Integrator {
 public:
  explicit Integrator(const neurons::cells& cell) : drive_(cell.drive), state_{cell.potential, 0} {}

  void run_until(double end) {
    while (now_ < end) {
      const double stop = std::min({end, now_ + 0.004, is_held() ? held_until_ : end});
      const bool fires = after(stop - now_).potential >= threshold;
      const double reached = fires ? crossing_before(stop) : stop;
      state_ = after(reached - now_);
      now_ = reached;
      if (!fires) continue;
      spikes.push_back(now_);
      state_.potential = rest;
      held_until_ = now_ + 2;
    }
  }
  void receive(double weight) { state_.current += weight; }

  Times spikes;

 private:
  static constexpr double rest = -65;
  static constexpr double threshold = -50;

  [[nodiscard]] bool is_held() const { return now_ < held_until_; }

  /// One Runge-Kutta step.
  [[nodiscard]] Membrane after(double step) const {
    Membrane slope{0, 0};
    Membrane result = state_;
    for (const auto& [ahead, share] : {std::pair{0.0, 1}, {0.5, 2}, {0.5, 2}, {1.0, 1}}) {
      const double potential = state_.potential + ahead * step * slope.potential;
      const double current = state_.current + ahead * step * slope.current;
      slope = {is_held() ? 0 : (rest - potential) / 10 + (current + drive_) / 250, -current / 0.5};
      result.potential += step * share / 6 * slope.potential;
      result.current += step * share / 6 * slope.current;
    }
    return result;
  }

  [[nodiscard]] double crossing_before(double high) const {
    double low = now_;
    for (int halving = 0; halving < 45; ++halving) {
      const double middle = (low + high) / 2;
      (after(middle - now_).potential >= threshold ? high : low) = middle;
    }
    return high;
  }

  double drive_;
  Membrane state_;
  double now_ = 0;
  double held_until_ = 0;
};

/// An input layer, two with an excitatory and an inhibitory half, and an output layer. Only the first can fire
/// unaided.
Network layered_network() {
  constexpr std::array<std::uint32_t, 7> starts{0, 100, 300, 500, 700, 900, 1000};
  constexpr std::array<std::array<double, 6>, 6> connectivity{{{0, 0.292, 0.192, 0.049, 0.237, 0.169},
                                                               {0, 0, 0, 0.106, 0.254, 0.438},
                                                               {0, 0, 0, 0.409, 0.250, 0.309},
                                                               {0, 0, 0, 0, 0, 0.491},
                                                               {0, 0, 0, 0, 0, 0.225},
                                                               {}}};
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> uniform;
  Network network;
  for (std::size_t group = 0; group < connectivity.size(); ++group) {
    const bool inhibits = group == 2 || group == 4;
    for (std::uint32_t from = starts[group]; from < starts[group + 1]; ++from) {
      network.cells.push_back({.potential = -65 + 15 * uniform(generator),
                               .drive = group == 0 ? 1800.0 : 370.0,
                               .weight = inhibits ? -600.0 : 200.0});
      for (std::size_t target = 0; target < connectivity.size(); ++target) {
        for (std::uint32_t to = starts[target]; to < starts[target + 1]; ++to) {
          if (uniform(generator) < connectivity[group][target])
            network.synapses.push_back({.from = from, .to = to, .delay = inhibits ? 0.8 : 1.5});
        }
      }
    }
  }
  return network;
}

std::vector<Times> integrate(const Network& network, double until) {
  std::vector<Times> spikes;
  for (const neurons::cells& cell : network.cells) {
    std::vector<std::pair<double, double>> arrivals{{until, 0}};
    for (const neurons::synapses& synapse : network.synapses) {
      if (synapse.to != spikes.size()) continue;
      for (const double time : spikes.at(synapse.from))
        arrivals.emplace_back(std::min(time + synapse.delay, until), network.cells[synapse.from].weight);
    }
    std::sort(arrivals.begin(), arrivals.end());
    Integrator neuron(cell);
    for (const auto& [time, weight] : arrivals) {
      neuron.run_until(time);
      neuron.receive(weight);
    }
    spikes.push_back(neuron.spikes);
  }
  return spikes;
}

TEST(Examples, NeuronsFireWhenANumericalSolverSays) {
  constexpr double until = 100;
  const Network network = layered_network();
  Simulation<neurons::Model> simulation(network, {.threads = 2, .engine = Engine::timewarp});
  std::vector<Times> spikes(network.cells.size());
  simulation.on_output<neurons::spikes>(
      [&](double time, const neurons::spikes& row) { spikes.at(row.neuron).push_back(time); });
  simulation.run_until(until);

  const std::vector<Times> expected = integrate(network, until);
  double worst = 0;
  std::size_t from_outputs = 0;
  for (std::size_t neuron = 0; neuron < spikes.size(); ++neuron) {
    ASSERT_EQ(spikes[neuron].size(), expected[neuron].size()) << "neuron " << neuron;
    for (std::size_t i = 0; i < spikes[neuron].size(); ++i)
      worst = std::max(worst, std::abs(spikes[neuron][i] - expected[neuron][i]));
    from_outputs += neuron >= 900 ? spikes[neuron].size() : 0;
  }
  RecordProperty("worst_ms", testing::PrintToString(worst));
  EXPECT_LT(worst, 1e-6);
  EXPECT_GT(from_outputs, 20U);
}

TEST(Examples, ThirtyThousandNeuronsHearTwoInEveryHundredSpikes) {
  Simulation<neurons::Model> simulation({.neurons = 30'000}, {.threads = 2});
  double heard = 0;
  simulation.on_output<neurons::spikes>([&](double time, const neurons::spikes& row) {
    if (time + (row.neuron % 5 == 4 ? 0.8 : 1.5) < 10) heard += 0.02 * 30'000;
  });
  simulation.run_until(10);
  EXPECT_GT(heard, 100'000);
  // Timers are events too.
  const double for_each_spike = static_cast<double>(simulation.finish().events_committed) / heard;
  EXPECT_GT(for_each_spike, 0.99);
  EXPECT_LT(for_each_spike, 1.3);
}

}  // namespace
}  // namespace ebb::test
