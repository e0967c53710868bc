#include "engine/team.hpp"

#include <gmock/gmock.h>

#include "results/output_merger.hpp"
#include "roll_call.ebb.hpp"
#include "rumours.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

/// Halts the run after every few rows, and changes the engine and the number of workers.
Outcome run_regrouping(const Subject& model, std::uint64_t schedule) {
  Outcome outcome;
  detail::SeededScheduler scheduler(schedule);
  const StateSaving saving =
      std::array{StateSaving::reverse, StateSaving::checkpoint, StateSaving::automatic}[schedule % 3];
  detail::World world(*model.model, model.params, {.state_saving = saving}, {.scheduler = &scheduler});
  detail::Output output;
  detail::Team team(world, output, {.threads = 2});
  std::uint64_t rows = 0;
  output.on_print = [&](std::string_view line) { outcome.printed.append(line) += '\n'; };
  output.on_row.emplace_back([&](double /*time*/, const std::byte* /*row*/) {
    if (++rows % 100 == 0) team.cancel();
  });
  team.start();
  detail::RandomStream random{schedule};
  while (!team.run(detail::start_of(world.until), {})) {
    constexpr std::array engines{Engine::sequential,   Engine::timewarp, Engine::timewarp,
                                 Engine::conservative, Engine::racer,    Engine::hybrid};
    const Engine engine = engines.at(random.next() % (saving == StateSaving::automatic ? 4 : engines.size()));
    const unsigned width = engine == Engine::sequential ? 1 : random.uniform_int(1U, 5, {});
    team.regroup({engine, width,
                  engine == Engine::racer    ? width
                  : engine == Engine::hybrid ? random.uniform_int(0U, width, {})
                                             : 0});
  }
  outcome.report.stop_reason = team.stop_reason();
  const bool reached_end = outcome.report.stop_reason == StopReason::until;
  outcome.report.end_time = reached_end ? world.until : std::bit_cast<double>(team.totals().last_time_bits);
  team.report(outcome.report);
  outcome.output_hash = output.hash;
  return outcome;
}

TEST(Team, RegroupingLeavesTheResultAlone) {
  for (const Subject& model : {subject<storm::Model>({.talk = true}),
                               subject<storm::Model>({.nodes = 900, .grain = 4, .stop_from = 20, .talk = true}),
                               subject<rumours::Model>({.nodes = 40})}) {
    const Outcome sequential = run_sequential(model);
    std::uint64_t rolled_back = 0;
    for (std::uint64_t schedule = 0; schedule < 8; ++schedule) {
      const Outcome outcome = run_regrouping(model, schedule);
      expect_same_result(outcome, sequential);
      EXPECT_GT(outcome.report.regroups, 2U);
      rolled_back += outcome.report.events_rolled_back;
    }
    EXPECT_GT(rolled_back, 0U);
  }
}

TEST(Team, TheAutomaticEngineGivesTheSequentialResult) {
  const storm::Model::Params params{.nodes = 5000, .stop_from = 20};
  Simulation<storm::Model> sim(params);
  sim.run();
  EXPECT_EQ(sim.finish().digest, run_sequential(subject<storm::Model>(params)).report.digest);
}

TEST(Team, AWorkerThatIsAheadInAPassWaitsWithItsOutput) {
  const Subject model = subject<roll_call::Model>();
  detail::World world(*model.model, model.params, {}, {.speculation_bytes = 16 << 10});
  world.worker_count = 2;
  detail::Output output;
  detail::OutputMerger merger(world, output);
  detail::EffectTape lines;
  std::fill_n(add_effect(lines, detail::EffectKind::line, 5, 0, 2000), 2000, std::byte{'x'});
  merger.give(1, lines, 6);
  EXPECT_TRUE(merger.is_backed_up(1));
  merger.deliver();
  EXPECT_TRUE(merger.is_backed_up(1));
  EXPECT_FALSE(merger.is_backed_up(0));
  merger.give(0, lines, 7);
  merger.deliver();
  EXPECT_FALSE(merger.is_backed_up(1));
}

TEST(Team, InitAndFinishDeliverOutputInEntityOrderUpToTheFirstFault) {
  const auto lines = [](const char* block, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += block + std::to_string(i) + '\n';
    return text;
  };
  const std::vector<std::pair<roll_call::Model::Params, std::string>> cases{
      {{.pupils = 500}, lines("in ", 500) + lines("out ", 500)},
      {{.pupils = 500, .init_fails_from = 123}, lines("in ", 123)},
      {{.pupils = 500, .finish_fails_from = 321}, lines("in ", 500) + lines("out ", 321)}};
  for (const auto& [params, printed] : cases) {
    const Subject model = subject<roll_call::Model>(params);
    const Outcome sequential = run_sequential(model);
    EXPECT_EQ(sequential.printed, printed);
    for (unsigned workers = 2; workers < 8; ++workers) {
      expect_same_result(run_seeded(model, workers, workers), sequential);
      expect_same_result(run_on_threads(model, workers), sequential);
    }
  }
}

}  // namespace
}  // namespace ebb::test
