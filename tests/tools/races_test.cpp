#include "support/files.hpp"
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

using testing::HasSubstr;

class Races : public Workspace {
 protected:
  Races() { write("clashes.ebb", read_file(source_path("tests/tools/clashes.ebb"))); }

  [[nodiscard]] Result scene(const std::string& name, const std::string& options = "") const {
    return run("ebb races clashes.ebb -p scene=" + name + " " + options);
  }

  void expect_race(const std::string& name, const std::string& in_order, const std::string& swapped) const {
    const Result result = scene(name);
    EXPECT_EQ(result.status, 1) << name;
    EXPECT_THAT(result.out, HasSubstr("in that order  " + in_order + "\n  in the other   " + swapped));
  }
};

// One test, since the first use of the model builds it.
TEST_F(Races, AreThePairsThatDoNotCommute) {
  for (const char* name : {"sums", "float_sums", "draws", "shared_draws", "prints"}) {
    const Result result = scene(name);
    EXPECT_EQ(result.status, 0) << name;
    EXPECT_THAT(result.out, testing::StartsWith("clashes: no races in 1 pair ")) << name;
  }
  for (const char* name : {"ranked", "caused"}) EXPECT_THAT(scene(name).out, HasSubstr("no races in 0 pairs"));

  expect_race("means", "state mean is 2.025", "state mean is 1.775");
  expect_race("cousins", "state copy is 1", "state copy is 2");
  expect_race("timeout", "state copy is 0", "state copy is -1");
  expect_race("tickets", R"(it sends Ticket { number: 3, notes: ["a"] } to Desk[1] for time 2)",
              "it sends Ticket { number: 4,");
  expect_race("published", "it publishes Ticket { number: 3, notes: [] }", "it publishes Ticket { number: 4,");
  expect_race("totals", R"(it prints "had 3")", R"(it prints "had 4")");
  expect_race("rows", "it emits seen { total: 3 }", "it emits seen { total: 4 }");
  expect_race("stops", "it never runs stop", "it runs stop");
  expect_race("snooze", "it never schedules alarm for now", "it schedules alarm for now");
  // The doubling is sent only once both of two other events have run.
  for (const char* name : {"join", "barrier"}) EXPECT_EQ(scene(name).status, 0) << name;
  EXPECT_THAT(scene("endless").err, HasSubstr("the first is in Desk[0], Add { amount: 2 } and Add { amount: 3 }"));
  EXPECT_THAT(scene("crowd").err, HasSubstr("only near neighbours"));
  expect_race("faults", "no fault", "it faults at clashes.ebb:");
  EXPECT_THAT(scene("drawn_overwrite").out, HasSubstr("in that order  state noise is "));

  const std::string whole = R"(clashes.ebb:90:6: race: 'Add' and 'Double' do not commute, in 1 of 1 tie
  first in Desk[0], at time 1:
    clashes.ebb:90:6: Add { amount: 2 }
    clashes.ebb:126:6: Double {}
  in that order  state total is 6
  in the other   state total is 4
  hint: say which runs last, with 'event Add priority 1' or 'event Double priority 1'

clashes: 1 race in 1 pair of simultaneous events, over 2 events up to time 1
)";
  EXPECT_EQ(scene("kinds", "--report races.json").out, whole);
  EXPECT_EQ(succeed(R"sh(python3 -c "import json; print(json.load(open('races.json'))['groups'][0]['swapped'])")sh"),
            "state total is 4\n");

  // Fifty events of a third kind lie between these two.
  EXPECT_THAT(scene("crowd").out, HasSubstr("'Read' and 'Double' do not commute, in 64 of 64 ties"));
  // A race is one whichever order the run takes.
  for (const char* seed : {"1", "2", "3", "4"}) {
    for (const char* name : {"cousins", "timeout", "faults"})
      EXPECT_EQ(scene(name, std::string("--ties random --tie-seed ") + seed).status, 1) << name << seed;
  }
  expect_failure("ebb races clashes.ebb --ties none", 2, "has no one result");
  expect_failure("ebb races clashes.ebb --threads 2", 2, "--threads");
}

}  // namespace
}  // namespace ebb::test
