// What crosses between a model and its host: `extern fn`, inputs, and the state of the host's process.
#include <atomic>
#include <cfenv>
#include <filesystem>
#include <future>
#include <stdexcept>

#include <gmock/gmock.h>

#include "quote.ebb.hpp"
#include "storm.ebb.hpp"
#include "support/outcome.hpp"
#include "verify/undo_check.hpp"

namespace {
std::atomic<int> refusals = 0;
bool is_fickle = false;
}  // namespace

quote::Price quote::price(std::uint8_t amount, const ebb::List<double>& history) {
  if (is_fickle) return {.label = std::to_string(++refusals)};
  if (amount == 0) ++refusals;
  if (amount <= 1) throw std::domain_error("no {price}");
  return {.grade = Grade::high, .label = amount == 2 ? "\xff" : std::to_string(history.size())};
}
std::uint32_t quote::desks() { return 3; }
void quote::errno_(ebb::Ref<Broker> /*broker*/, const Price& /*price*/) {}

namespace ebb::test {
namespace {

using Quotes = Simulation<quote::Model>;

TEST(ExternFn, AnExceptionOnAWrongPathIsNeverSeen) {
  const Subject model = subject<quote::Model>();
  const Outcome sequential = run_sequential(model);
  EXPECT_EQ(sequential.fault, "");
  const int before = refusals;
  for (unsigned schedule = 0; schedule < 10; ++schedule) expect_same_result(run_seeded(model, 3, schedule), sequential);
  EXPECT_GT(refusals, before);
}

TEST(ExternFn, AnExceptionOrABadResultIsAFault) {
  const Subject throwing = subject<quote::Model>({.bad_at = 4});
  EXPECT_EQ(
      run_sequential(throwing).fault,
      "quote.ebb:40:12: fault: extern fn 'price' threw: no {price}\n  in Broker[0], handling timer ask, at time 4");
  expect_same_result(run_on_threads(throwing, 3), run_sequential(throwing));
  EXPECT_THAT(run_sequential(subject<quote::Model>({.bad_at = 6})).fault,
              testing::HasSubstr("extern fn 'price' returned a bad value at .label: text is not UTF-8"));
}

TEST(ExternFn, OneThatIsNotPureFailsTheUndoCheck) {
  is_fickle = true;
  EXPECT_THAT([] { run(subject<quote::Model>(), {.harness = {.make_protocol = detail::make_undo_check}}); },
              testing::ThrowsMessage<detail::Mismatch>(testing::ContainsRegex("state last.label was .* not pure")));
  is_fickle = false;
}

TEST(Inputs, ComeFromTheHostWithTheParameters) {
  Quotes sim({.rates = {{.grade = quote::Grade::low, .name = "a", .factor = 3},
                        {.grade = quote::Grade::high, .name = "b", .factor = 6}}});
  sim.run_until(2.5);
  ASSERT_EQ(sim.count<quote::Broker>(), 5U);
  EXPECT_EQ(sim.state<quote::Broker>(3).history[1], 2);
  EXPECT_EQ(sim.state<quote::Broker>(3).last.label, "2");
}

TEST(Inputs, AreRefusedIfNoModelCouldHoldThem) {
  using testing::ThrowsMessage;
  const auto unknown = std::bit_cast<quote::Grade>(std::uint8_t{9});
  EXPECT_THAT([&] { Quotes({.rates = {{}, {.grade = unknown}}}); },
              ThrowsMessage<UsageError>("cannot use 'rates' at [1].grade: the enum has no value 9"));
  EXPECT_THAT([] { Quotes({.label = "caf\xe9"}); }, ThrowsMessage<UsageError>("cannot use 'label': text is not UTF-8"));
  Quotes sim;
  EXPECT_THAT([&] { sim.inject(Ref<quote::Broker>{0}, 1, quote::Feed{.amount = 3, .grade = unknown}); },
              ThrowsMessage<UsageError>("cannot inject the event at .grade: the enum has no value 9"));
  EXPECT_TRUE(sim.run());
}

TEST(Process, TheHostsRoundingModeIsNeitherUsedNorChanged) {
  const Outcome usual = run_sequential(subject<quote::Model>());
  std::fesetround(FE_UPWARD);
  const Outcome upward = run_on_threads(subject<quote::Model>(), 2);
  EXPECT_EQ(std::fegetround(), FE_UPWARD);
  std::fesetround(FE_TONEAREST);
  expect_same_result(upward, usual);
}

TEST(Process, HoldsManySimulationsOfManyModelsAtOnce) {
  const std::vector<Subject> models{subject<storm::Model>(), subject<storm::Model>({.nodes = 9}),
                                    subject<quote::Model>()};
  std::vector<std::future<Outcome>> running;
  running.reserve(models.size());
  for (const Subject& model : models) running.push_back(std::async(std::launch::async, run_on_threads, model, 2));
  for (std::size_t i = 0; i < models.size(); ++i) expect_same_result(running[i].get(), run_sequential(models[i]));
}

std::set<std::string> thread_ids() {
  std::set<std::string> ids;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task")) ids.insert(entry.path().filename());
  return ids;
}

/// A thread that has been joined may stay listed for a moment.
void expect_gone(const std::set<std::string>& threads) {
  const auto is_listed = [](const std::string& id) { return thread_ids().contains(id); };
  for (int tries = 0; tries < 5000 && std::ranges::any_of(threads, is_listed); ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  EXPECT_TRUE(std::ranges::none_of(threads, is_listed));
}

TEST(Process, KeepsItsThreadsBetweenRunsAndNoneAfterTheEnd) {
  std::async(std::launch::async, [] {}).get();  // A sanitizer starts a thread of its own with the first.
  for (const std::string ending : {"finish", "fault", "callback"}) {
    SCOPED_TRACE(ending);
    const std::set<std::string> before = thread_ids();
    const auto started = [&] {
      std::set<std::string> ids = thread_ids();
      std::erase_if(ids, [&](const std::string& id) { return before.contains(id); });
      return ids;
    };
    Simulation<storm::Model> sim({.fault_from = 50}, {.threads = 3});
    sim.run_until(1);
    const std::set<std::string> workers = started();
    EXPECT_EQ(workers.size(), 2U);
    for (int time = 2; time < 40; ++time) sim.run_until(time);
    EXPECT_EQ(started(), workers);
    if (ending == "callback")
      sim.on_output<storm::seen>([](double, const storm::seen&) { throw std::range_error("host"); });
    if (ending == "finish") {
      sim.finish();
    } else {
      EXPECT_THROW(sim.run(), std::runtime_error);
    }
    expect_gone(workers);
  }
}

}  // namespace
}  // namespace ebb::test
