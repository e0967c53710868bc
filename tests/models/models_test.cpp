// Runs whole models. `name.out` holds what `name.ebb` prints, and the source may state:
//
//   // stderr: TEXT     it faults, with this in the message
//   // digest: DIGITS   its digest, which no release may change; tests/digests requires one of each example
//   // rolls back       the seeded schedules must undo some of its events
#include <gmock/gmock.h>

#include "models/catalogue.hpp"
#include "results/trace.hpp"
#include "support/files.hpp"
#include "support/seeded_ranks.hpp"
#include "verify/undo_check.hpp"

namespace ebb::test {
namespace {

class Models : public testing::TestWithParam<ModelCase> {
 protected:
  static std::optional<std::string> stated(const std::string& label) {
    const std::string source = "\n" + read_file(GetParam().source);
    const std::size_t found = source.find("\n// " + label);
    if (found == std::string::npos) return std::nullopt;
    const std::size_t start = found + label.size() + 4;
    return source.substr(start, source.find('\n', start) - start);
  }
};

TEST_P(Models, GiveTheStatedResult) {
  const Outcome outcome = run_sequential(GetParam().subject);
  const auto printed = std::filesystem::path(GetParam().source).replace_extension(".out");
  EXPECT_EQ(outcome.printed, exists(printed) ? read_file(printed) : "");
  if (const auto fault = stated("stderr: ")) {
    EXPECT_THAT(outcome.fault, testing::HasSubstr(*fault));
  } else {
    EXPECT_EQ(outcome.fault, "");
  }
  if (const auto digest = stated("digest: ")) {
    EXPECT_EQ(outcome.report.digest, *digest);
  }
}

TEST_P(Models, AgreeOnThreads) {
  const Outcome sequential = run_sequential(GetParam().subject);
  for (const unsigned threads : {1U, 2U, 3U, 8U}) {
    SCOPED_TRACE(testing::Message() << threads << " threads");
    expect_same_result(run_on_threads(GetParam().subject, threads), sequential);
  }
}

TEST_P(Models, AgreeUnderSeededSchedules) {
  const Outcome sequential = run_sequential(GetParam().subject);
  std::uint64_t rolled_back = 0;
  for (unsigned schedule = 0; schedule < 6; ++schedule) {
    SCOPED_TRACE(testing::Message() << "schedule " << schedule);
    const Outcome outcome = run_seeded(GetParam().subject, 2 + schedule, schedule);
    expect_same_result(outcome, sequential);
    rolled_back += outcome.report.events_rolled_back;
  }
  if (stated("rolls back")) {
    EXPECT_GT(rolled_back, 0U);
  }
}

TEST_P(Models, AgreeWithCheckpointsUnderSeededSchedules) {
  const Outcome sequential = run_sequential(GetParam().subject);
  for (const StateSaving saving : {StateSaving::checkpoint, StateSaving::automatic})
    expect_same_result(run(GetParam().subject, {Engine::timewarp, 3, 1, {}, saving}), sequential);
}

TEST_P(Models, AgreeUnderEveryTieOrder) {
  Subject subject = GetParam().subject;
  subject.until = std::min(detail::Trial(subject, {}).until(), 10.0);
  expect_same_result(run(subject, {.harness = {.follows_causes = true}}), run_sequential(subject));
  for (const Ties ties : {Ties::random, Ties::additive, Ties::sender}) {
    SCOPED_TRACE(name(ties));
    subject.ties = ties;
    const Outcome sequential = run_sequential(subject);
    expect_same_result(run_on_threads(subject, 2), sequential);
    expect_same_result(run(subject, {Engine::timewarp, 3, 1, {}, StateSaving::automatic}), sequential);
    if (ties == Ties::random)
      expect_same_result(run(subject, {.harness = {.make_protocol = detail::make_undo_check}}), sequential);
  }
}

TEST_P(Models, AgreeOnTheOtherEngines) {
  Subject subject = GetParam().subject;
  const bool is_conformance = GetParam().source.parent_path().filename() == "conformance";
  if (!is_conformance) subject.until = std::min(detail::Trial(subject, {}).until(), 3.0);
  for (const Ties ties : {Ties::payload, Ties::random}) {
    subject.ties = ties;
    const Outcome sequential = run_sequential(subject);
    for (const Engine engine : {Engine::conservative, Engine::null_message, Engine::racer, Engine::hybrid}) {
      SCOPED_TRACE(testing::Message() << name(engine) << ", " << name(ties));
      if (engine == Engine::null_message && !sequential.has_lookahead) continue;
      expect_same_result(ties == Ties::payload ? run(subject, {engine, 2}) : run(subject, {engine, 3, 1}), sequential);
    }
    subject.until = std::min(detail::Trial(subject, {}).until(), 3.0);
  }
}

TEST_P(Models, AgreeOnSeededRanks) {
  Subject subject = GetParam().subject;
  subject.until = std::min(detail::Trial(subject, {}).until(), 3.0);
  expect_same_result(run_on_seeded_ranks(subject, {Engine::timewarp, 2, 1}, 3), run_sequential(subject));
}

TEST_P(Models, LeaveOneTraceOnEveryEngine) {
  const auto trace = [](detail::Method method) {
    method.harness.tracing = detail::Tracing::events;
    Subject subject = GetParam().subject;
    subject.until = std::min(detail::Trial(subject, {}).until(), 10.0);
    detail::Trial trial(subject, method);
    std::string lines;
    trial.simulator().on_event([&](const detail::TracedEvent& event) {
      event.append_json(lines);
      lines += '\n';
    });
    const detail::Outcome outcome = trial.finish();
    EXPECT_EQ(detail::disagreement(outcome, run_sequential(subject)), "");
    if (outcome.fault.empty()) {
      EXPECT_EQ(std::ranges::count(lines, '\n'), outcome.report.events_committed);
    }
    return lines;
  };
  const std::string sequential = trace({});
  EXPECT_TRUE(trace({Engine::timewarp, 2}) == sequential);
  EXPECT_TRUE(trace({Engine::timewarp, 3, 1}) == sequential);
  EXPECT_TRUE(trace({Engine::timewarp, 2, 1, {}, StateSaving::checkpoint}) == sequential);
}

TEST_P(Models, PassTheUndoCheck) {
  expect_same_result(run(GetParam().subject, {.harness = {.make_protocol = detail::make_undo_check}}),
                     run_sequential(GetParam().subject));
}

INSTANTIATE_TEST_SUITE_P(, Models, testing::ValuesIn(catalogue()),
                         [](const auto& one) { return one.param.source.stem().string(); });

}  // namespace
}  // namespace ebb::test
