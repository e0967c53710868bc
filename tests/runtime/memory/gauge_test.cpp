#include "memory/gauge.hpp"

#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include "diarists.ebb.hpp"
#include "hare.ebb.hpp"
#include "mirage.ebb.hpp"
#include "runaway.ebb.hpp"
#include "support/files.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

constexpr std::uint64_t mebibyte = 1 << 20;

Subject within(std::uint64_t mebibytes, Subject model) {
  model.memory_limit = mebibytes * mebibyte;
  return model;
}

std::uint64_t peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
}

TEST(MemoryLimit, ThrottlesAFastEntityBesideASlowOne) {
  // The hare's events save 160 MB in all.
  const Subject model = subject<hare::Model>({.load = 50'000, .plod = 100'000});
  const Outcome sequential = run_sequential(model);
  expect_same_result(run_on_threads(within(16, model), 2), sequential);
  Outcome seeded = run_seeded(within(16, model), 2, 1);
  expect_same_result(seeded, sequential);
  EXPECT_GT(seeded.counters[detail::Rare::budget_full], 0U);
}

TEST(MemoryLimit, ThrottlesAWorkerWithLookaheadWhoseOutputMustWait) {
  // Its lines come to 80 MB, and nothing but the budget holds a worker back.
  const Subject model = within(16, subject<diarists::Model>({.talk = true}));
  for (const Engine engine : {Engine::conservative, Engine::null_message}) {
    EXPECT_EQ(detail::Trial(model, {engine, 2}).finish().report.events_committed, 80'000U);
    EXPECT_GT(detail::Trial(model, {engine, 3, 1}).finish().counters[detail::Rare::budget_full], 0U);
  }
}

TEST(MemoryLimit, IsNotReachedByAWrongPath) {
  using enum mirage::Panic;
  for (const mirage::Panic panic : {giant, doubling, long_text, flood, chatter, copies}) {
    const Subject model = within(32, subject<mirage::Model>({.panic = panic}));
    const Outcome outcome = run_seeded(model, 4, 3);
    expect_same_result(outcome, run_sequential(model));
    EXPECT_GT(outcome.counters.deferred, 0U);
  }
}

TEST(MemoryLimit, NamesWhatFilledTheMemory) {
  using enum runaway::Vice;
  const std::vector<std::pair<runaway::Vice, std::string>> cases{
      {breeding, "pending events 'Spawn' for Node take"},
      {breeding_at_once, "pending events 'Spawn' for Node take"},
      {flood, "pending events 'Spawn' for Node take"},
      {hoard, "and the largest, Node[1], takes"},
      {giant, "and 14.9 GiB more needed\n  in Node["},
      {endless_output, "handling Start {}, at time 1"},
      {doubling, "the state of Node takes"}};
  const std::uint64_t peak = peak_bytes();
  for (const auto& [vice, cause] : cases) {
    for (const unsigned threads : {1U, 2U}) {
      SCOPED_TRACE(detail::to_text(vice));
      const Subject model = within(50, subject<runaway::Model>({.vice = vice}));
      EXPECT_THAT([&] { run(model, {Engine::automatic, threads}); },
                  testing::ThrowsMessage<ResourceError>(testing::AllOf(
                      testing::StartsWith("the memory limit of 50 MiB is reached"), testing::HasSubstr(cause))));
    }
  }
  EXPECT_LT(peak_bytes(), peak + 200 * mebibyte);
}

TEST(MemoryLimit, RefusesEntitiesBeforeCreatingThem) {
  EXPECT_THAT([] { run_sequential(subject<runaway::Model>({.nodes = 4'000'000'000})); },
              testing::ThrowsMessage<ResourceError>(testing::EndsWith("to create 4,000,000,000 instances of Node")));
}

TEST(Cgroups, GiveTheLeastLimitAboveTheProcess) {
  namespace fs = std::filesystem;
  const fs::path root = fs::path(testing::TempDir()) / ("ebb-cgroups-" + std::to_string(getpid()));
  const auto put = [&](const char* path, const char* text) {
    fs::create_directories((root / path).parent_path());
    write_file(root / path, text);
  };
  EXPECT_EQ(detail::cgroup_memory_limit(root), ~std::uint64_t{0});
  put("proc/self/cgroup", "0::/jobs/7/step\n");
  put("sys/fs/cgroup/jobs/7/step/memory.max", "max\n");
  put("sys/fs/cgroup/jobs/7/memory.max", "3000\n");
  put("sys/fs/cgroup/jobs/memory.max", "5000\n");
  EXPECT_EQ(detail::cgroup_memory_limit(root), 3000U);
  // In a container, the group's own folder may be mounted as the root.
  put("proc/self/cgroup", "5:cpu,cpuacct:/jobs\n4:memory:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "4000\n");
  EXPECT_EQ(detail::cgroup_memory_limit(root), 4000U);
  fs::remove_all(root);
}

}  // namespace
}  // namespace ebb::test
