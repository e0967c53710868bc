// The stand-alone program: its options, files and exit status.
#include <llvm/Support/JSON.h>

#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

using testing::HasSubstr;

class Program : public Workspace {
 protected:
  Program() {
    write("shop.ebb", R"(/// Sells "things".
model shop;
enum Size { small, large }
/// How many customers come.
param customers: u8 = 2 where customers > 0;
param gap: f32 = 0.5;
param size: Size = Size.small;
param label: string = "plain";
param prices: list<i32> = [1];
param fail: bool = false;
param endless: bool = false;
until 100;
output sales { price: i32, label: string, size: Size }
stat sold: counter;
stat unused: tally;
entity Till {
  state served: u8;
  timer next;
  init { schedule next after gap as f64; print("{} {} {} {}", customers, size, label, prices); }
  on next {
    emit sales { price: prices[served as u32 % prices.len()], label, size };
    record sold;
    assert(!fail || served == 0, "no change");
    if !endless { served += 1; }
    if served < customers { schedule next after gap as f64; }
  }
  finish { print("closed at {}", now); }
}
)");
    succeed("ebb build shop.ebb");
  }

  [[nodiscard]] llvm::json::Object report(const std::string& name) const {
    return *llvm::cantFail(llvm::json::parse(read(name))).getAsObject();
  }
};

TEST_F(Program, PrintsOnlyTheModelsLinesToStandardOutput) {
  const Result result = run("./shop");
  EXPECT_EQ(result.out, "2 small plain [1]\nclosed at 1\n");
  EXPECT_THAT(result.err, testing::AllOf(HasSubstr("ran out of events"), HasSubstr("sold    2"), HasSubstr("digest")));
  EXPECT_EQ(run("./shop --quiet").err, "");
}

TEST_F(Program, TakesParametersOfEveryType) {
  EXPECT_EQ(succeed("ebb run --until=1 shop.ebb -p customers=1e2 -p size=Size.large -p 'label=a = b' -p 'prices=[-1, "
                    "2]' -p gap=0.25"),
            "100 large a = b [-1, 2]\nclosed at 1\n");
}

TEST_F(Program, HelpShowsTheModelsParameters) {
  EXPECT_THAT(succeed("ebb run shop.ebb --help"),
              testing::AllOf(HasSubstr("Sells \"things\"."), HasSubstr("--threads"),
                             HasSubstr("customers: u8 = 2 where customers > 0\n      How many customers come.")));
}

TEST_F(Program, RejectsBadOptionsWithStatusTwo) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"-p costumers=1", "there is no parameter 'costumers'"},
      {"-p custoemrs=1", "there is no parameter 'custoemrs'; did you mean 'customers'?"},
      {"--customers 1", "set the parameter with -p customers=VALUE"},
      {"--mpi", "it belongs to 'ebb build'"},
      {"-p customers", "name=value"},
      {"-p customers=256", "from 0 to 255, not '256'"},
      {"-p customers=-1", "from 0 to 255, not '-1'"},
      {"-p customers=1.5", "whole number"},
      {"-p customers=", "whole number"},
      {"-p customers=0", "requires customers > 0"},
      {"-p gap=0,5", "such as 0.5, not '0,5'"},
      {"-p gap=1e39", "fits f32"},
      {"-p size=huge", "one of small, large"},
      {"-p fail=1", "true or false"},
      {"-p prices=1,,2", "parameter 'prices'"},
      {"-p label=\xff", "UTF-8"},
      {"--until -1", "--until"},
      {"--until nan", "--until"},
      {"--seed -1", "--seed"},
      {"--threads 0", "from 1 to 1024"},
      {"--engine fast", "auto, sequential, timewarp"},
      {"--engine sequential --threads 2", "one thread"},
      {"--memory-limit lots", "such as 500M"},
      {"--memory-limit 500", "at least 1M"},
      {"--memory-limit -1G", "--memory-limit"},
      {"--memory-limit 5Mx", "--memory-limit"},
      {"--trace a --report ./a", "would both be './a'"},
      {"--trace shop.ebb", "names a model"},
      {"--fast", "--fast"},
  };
  for (const auto& [options, message] : cases) expect_failure("./shop " + options, 2, message);
}

TEST_F(Program, ReportsAsJson) {
  succeed("./shop --report r.json --engine timewarp --threads 3 --until 0.75");
  const llvm::json::Object json = report("r.json");
  EXPECT_EQ(json.getString("digest").value_or("").size(), 16U);
  EXPECT_EQ(json.getInteger("events_committed"), 1);
  EXPECT_EQ(json.getInteger("events_rolled_back"), 0);
  EXPECT_GT(json.getNumber("seconds"), 0);
  EXPECT_EQ(json.getNumber("end_time"), 0.75);
  EXPECT_EQ(json.getString("stop_reason"), "until");
  EXPECT_EQ(json.getString("engine"), "timewarp");
  EXPECT_EQ(json.getInteger("threads"), 3);
  EXPECT_EQ(json.getObject("stats")->getObject("sold")->getInteger("total"), 1);
  EXPECT_EQ(json.getObject("stats")->getObject("unused")->get("mean")->kind(), llvm::json::Value::Null);
  EXPECT_THAT(succeed("./shop --report /dev/stdout; echo after"), testing::MatchesRegex("2 small.*digest.*\nafter\n"));
}

TEST_F(Program, WritesTextThatStaysTextInCsv) {
  succeed("./shop --out 'new/folder' -p prices=-5,6 -p 'label==1+\"2\",3'");
  EXPECT_EQ(read("new/folder/sales.csv"),
            "time,price,label,size\n0.5,-5,\"'=1+\"\"2\"\",3\",small\n1,6,\"'=1+\"\"2\"\",3\",small\n");
}

TEST_F(Program, FindsAnUnwritablePathBeforeItRuns) {
  for (const std::string option : {"--out shop.ebb/folder", "--out shop.ebb", "--report absent/r.json", "--report ."}) {
    expect_failure("./shop " + option, 4, option.substr(option.find(' ') + 1));
    EXPECT_EQ(run("./shop " + option).out, "");
  }
  expect_failure("./shop >/dev/full", 4, "cannot write standard output");
  expect_failure("./shop --report /dev/full", 4, "No space left");
}

TEST_F(Program, AFaultKeepsEarlierRowsAndAnEarlierRunsFiles) {
  succeed("./shop --out . --report r.json");
  const std::string earlier = read("sales.csv") + read("r.json");
  expect_failure("./shop --out . --report r.json -p fail=true", 3,
                 "shop.ebb:23:5: fault: assertion failed: no change\n  in Till, handling timer next, at time 1\n");
  EXPECT_EQ(read("sales.csv") + read("r.json"), earlier);
  EXPECT_EQ(read("sales.partial.csv"), "time,price,label,size\n0.5,1,plain,small\n");
  EXPECT_EQ(succeed("ls -A"), "r.json\nsales.csv\nsales.partial.csv\nshop\nshop.ebb\n");
}

TEST_F(Program, TracesTheCommittedEvents) {
  EXPECT_EQ(succeed("./shop --trace t.jsonl >/dev/null && cat t.jsonl"),
            R"({"time":0.5,"priority":0,"step":0,"entity":"Till","index":0,"kind":"next","payload":{}}
{"time":1,"priority":0,"step":0,"entity":"Till","index":0,"kind":"next","payload":{}}
)");
}

TEST_F(Program, Verifies) {
  const Result result = run("ebb verify shop.ebb --threads 5 --report r.json");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, testing::AllOf(testing::ContainsRegex("undo check +the same, with 2 undone"),
                                         HasSubstr("timewarp, 5 threads"),
                                         HasSubstr("verified: every run ends with digest " +
                                                   report("r.json").getString("digest").value_or("?").str())));
  expect_failure("ebb verify shop.ebb -p fail=true", 3, "every run ends with a fault\nshop.ebb:23:5: fault");
  expect_failure("ebb verify shop.ebb --engine sequential --threads 2", 2, "one thread");
}

TEST_F(Program, TakesAMemoryLimitInAnyUsualForm) {
  for (const std::string size : {"64M", "64mb", "'64 MiB'", "0.5G", "67108864"})
    succeed("./shop --memory-limit " + size);
}

TEST_F(Program, AFailedWriteIsAnErrorAndKeepsAnEarlierRunsFiles) {
  succeed("./shop --out . --trace t.jsonl");
  const std::string earlier = read("sales.csv") + read("t.jsonl");
  // The table fits, and the trace fails only when it is closed.
  expect_failure("ulimit -f 1; ./shop --out . --trace t.jsonl -p customers=20", 4,
                 "cannot write 't.jsonl': File too large");
  expect_failure("./shop --out . -p customers=20 --report /dev/full", 4, "No space left");
  const Result piped =
      run("{ ./shop --out . -p endless=true --until inf --trace /dev/stdout; echo $? >&2; } | head -1");
  EXPECT_THAT(piped.err, testing::EndsWith("Broken pipe\n4\n"));
  EXPECT_EQ(read("sales.csv") + read("t.jsonl"), earlier);
  EXPECT_EQ(succeed("ls -A"), "sales.csv\nshop\nshop.ebb\nt.jsonl\n");
}

TEST_F(Program, AnInterruptCommitsWhatIsCertain) {
  succeed("./shop --out . --report r.json");
  const std::string earlier = read("sales.csv") + read("r.json");
  for (const std::string engine : {"sequential", "timewarp --threads 2"}) {
    // The first line reaches the file at the first progress report, by when the handler is in place.
    const Result result = run("rm -f lines; ./shop -q -p endless=true --until inf --out . --report r.json --engine " +
                              engine + " >lines & until test -s lines; do sleep 0.05; done; kill -INT $!; wait $!");
    EXPECT_EQ(result.status, 130);
    EXPECT_THAT(result.err, HasSubstr("shop: interrupted at time "));
    EXPECT_EQ(read("lines"), "2 small plain [1]\n");
    EXPECT_EQ(read("sales.csv") + read("r.json"), earlier);
    const llvm::json::Object json = report("r.partial.json");
    const std::string rows = read("sales.partial.csv");
    EXPECT_EQ(json.getString("stop_reason"), "interrupted");
    EXPECT_EQ(json.getNumber("end_time"), 0.5 * json.getNumber("events_committed").value_or(-1));
    EXPECT_EQ(std::ranges::count(rows, '\n') - 1, json.getInteger("events_committed"));
    EXPECT_TRUE(rows.ends_with(",1,plain,small\n"));
  }
}

TEST_F(Program, ReportsWhichEngineRan) {
  for (const std::string engine : {"conservative", "null-message", "racer", "hybrid"}) {
    EXPECT_THAT(run("ebb run shop.ebb --threads 2 --report r.json --engine " + engine).err,
                HasSubstr(engine + ", 2 threads"));
    EXPECT_THAT(read("r.json"), HasSubstr(R"("choices": [{"engine": ")" + engine + R"(", "threads": 2,)"));
  }
}

}  // namespace
}  // namespace ebb::test
