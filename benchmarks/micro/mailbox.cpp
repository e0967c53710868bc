#include "parallel/mailbox.hpp"

#include <thread>
#include <vector>

#include <benchmark/benchmark.h>

namespace ebb::detail {
namespace {

/// Two threads pass a batch to and fro. Each item is one event going one way.
void mailbox_exchange(benchmark::State& state) {
  const std::vector<Event<0>> batch(static_cast<std::size_t>(state.range(0)));
  Mailbox<0> there;
  Mailbox<0> back;
  const auto ignore = [](const Event<0>& event) { benchmark::DoNotOptimize(event.words[0]); };
  const std::jthread echo([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      if (there.take(ignore)) back.post(batch);
    }
  });
  while (state.KeepRunningBatch(2 * state.range(0))) {
    there.post(batch);
    while (!back.take(ignore)) {
    }
  }
}

BENCHMARK(mailbox_exchange)->Arg(1)->Arg(16)->Arg(256)->UseRealTime();

}  // namespace
}  // namespace ebb::detail
