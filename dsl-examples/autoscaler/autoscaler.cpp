// Steps farm.ebb, reads how long requests waited, and resizes each site. Usage: autoscaler [THREADS]
#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "farm.ebb.hpp"

double farm::service_time(double size) { return 0.125 + size / 2; }

int main(int argc, char** argv) try {
  const auto threads = static_cast<unsigned>(argc > 1 ? std::stoul(argv[1]) : 0);
  ebb::Simulation<farm::Model> sim({.sites = 32, .demand = {{.from = 0, .rate = 1}, {.from = 100, .rate = 8}}},
                                   {.threads = threads, .seed = 7});

  std::vector<double> longest(sim.count<farm::Site>());
  sim.on_output<farm::started>(
      [&](double /*time*/, const farm::started& row) { longest[row.site] = std::max(longest[row.site], row.wait); });

  for (int time = 5; time <= 200; time += 5) {
    sim.run_until(time);
    unsigned total = 0;
    for (std::uint32_t index = 0; index < longest.size(); ++index) {
      const auto& site = sim.state<farm::Site>(index);
      std::uint32_t servers = site.servers;
      if (longest[index] > 0.5) ++servers;
      if (longest[index] < 0.1 && servers > 1) --servers;
      // A server takes a while to start or stop.
      if (servers != site.servers)
        sim.inject(ebb::Ref<farm::Site>{index}, time + 1.0, farm::Resize{.servers = servers});
      longest[index] = 0;
      total += servers;
    }
    if (time % 50 == 0) std::printf("time %d: %u servers, mean wait %.3f\n", time, total, sim.stats().wait.mean);
  }
  std::printf("digest %s\n", sim.finish().digest.c_str());
} catch (const std::exception& error) {
  std::fprintf(stderr, "autoscaler: %s\n", error.what());
  return 1;
}
