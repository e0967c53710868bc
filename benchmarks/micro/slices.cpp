// One run of PHOLD cut into 10,000 calls, beside the same run in one.
#include <algorithm>
#include <chrono>
#include <vector>

#include <benchmark/benchmark.h>

#include "phold.ebb.hpp"

namespace {

double seconds_in(int slices, const ebb::Options& options) {
  constexpr double until = 640;
  ebb::Simulation<phold::Model> sim({.entities = 16384}, options);
  const auto start = std::chrono::steady_clock::now();
  for (int slice = 1; slice <= slices; ++slice) sim.run_until(until * slice / slices);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void slices(benchmark::State& state, const ebb::Options& options) {
  std::vector<double> ratios;
  while (state.KeepRunning()) {
    const double sliced = seconds_in(10'000, options);
    ratios.push_back(sliced / seconds_in(1, options));
    state.SetIterationTime(sliced);
  }
  std::ranges::sort(ratios);
  state.counters["over_unbroken"] = ratios[ratios.size() / 2];
}

BENCHMARK_CAPTURE(slices, sequential, {.threads = 1})->UseManualTime()->Iterations(7)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(slices, two_threads, {.threads = 2})->UseManualTime()->Iterations(7)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(slices, automatic, {})->UseManualTime()->Iterations(7)->Unit(benchmark::kMillisecond);

}  // namespace
