#include "ebb/detail/events/pending_set.hpp"

#include <benchmark/benchmark.h>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {
namespace {

/// The hold model: take the first event and put it back later. Each item is one take and one put.
void pending_set_hold(benchmark::State& state, bool in_waves) {
  constexpr KeyLayout layout(1, 1);
  const auto population = static_cast<std::uint32_t>(state.range(0));
  RandomStream random{1};
  PendingSet<0> set(layout.wave_mask());
  const auto put = [&](double now) {
    const double time = now + (in_waves ? 1 : random.exponential(1, {}));
    set.push({{time_bits_of(start_of(time)), layout.address(random.uniform_int(0U, population - 1, {}), 0, false)}});
  };
  for (std::uint32_t i = 0; i < population; ++i) put(0);
  while (state.KeepRunningBatch(population)) {
    for (std::uint32_t i = 0; i < population; ++i) {
      const double now = set.front()->time();
      set.pop();
      put(now);
    }
  }
}

BENCHMARK_CAPTURE(pending_set_hold, exponential, false)->Arg(8)->Arg(128)->Arg(16384)->Arg(1 << 20);
BENCHMARK_CAPTURE(pending_set_hold, waves, true)->Arg(128)->Arg(16384)->Arg(1 << 20);

}  // namespace
}  // namespace ebb::detail
