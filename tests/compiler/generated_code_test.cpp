// What the compiler writes for a model that it accepts.
#include <cctype>
#include <sstream>

#include <gmock/gmock.h>

#include "compilation.hpp"
#include "diagnostics/render.hpp"
#include "every_fault.ebb.hpp"
#include "support/files.hpp"
#include "support/outcome.hpp"

namespace ebb::test {
namespace {

using compiler::Compilation;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

/// What `explain` says of undoing a handler with this body.
std::string undoing(const std::string& body) {
  const Compilation compilation("m.ebb", R"(model m; event E { n: u32 }
    entity A { state count: u32; state total: f64; state xs: list<u32>; state untouched: [u64; 4]; on E(e) {)" +
                                             body + "} }");
  if (!compilation.succeeded()) return render_text(compilation.diagnostics(), compilation.sources(), false);
  const std::string text = compilation.explain();
  return text.substr(text.find("A: on E\n") + 8);
}

TEST(Explain, AnIntegerSumIsInverted) {
  EXPECT_EQ(undoing("count += e.n;"), "  line 2: count += e.n: inverts\n  saves which of these ran (1 byte)\n");
}

TEST(Explain, AnOperandThatChangesPreventsInverting) {
  EXPECT_THAT(undoing("count += xs.len(); xs.push(1);"), HasSubstr("saves count once"));
}

TEST(Explain, AFloatIsSaved) { EXPECT_EQ(undoing("total += 1.5;"), "  saves total once (8 bytes)\n"); }

TEST(Explain, APlaceWrittenInALoopIsSavedOnce) {
  EXPECT_EQ(undoing("for i in 0..e.n { count += i; }"), "  saves count once (4 bytes)\n");
}

TEST(Explain, StateThatIsOnlyReadIsNotSaved) {
  EXPECT_EQ(undoing("var copy = untouched; copy[0] = 1; send e to self after total;"), "  saves nothing\n");
  EXPECT_THAT(undoing("xs.push(untouched[0] as u32);"), Not(HasSubstr("saves untouched")));
}

TEST(GeneratedCode, IsTheSameBytesWhereverAndWheneverItIsCompiled) {
  for (const auto& path : models_in(source_path("tests/models/language"))) {
    SCOPED_TRACE(path);
    // Both stay alive, so that their addresses differ.
    const Compilation first(path.string(), read_file(path));
    const Compilation second(relative(path).string(), read_file(path));
    ASSERT_TRUE(first.succeeded());
    EXPECT_EQ(first.emit("m.hpp").header, second.emit("m.hpp").header);
    EXPECT_EQ(first.emit("m.hpp").source, second.emit("m.hpp").source);
    EXPECT_EQ(first.explain(), second.explain());
  }
}

TEST(GeneratedCode, NamesSharedDataWithoutCopyingIt) {
  const std::string source = Compilation("m.ebb", R"(model m; let table = [[1, 2]];
      entity A { init { let row = table[0]; var own = table[0]; own.push(row[0]); } })")
                                 .emit("m.hpp")
                                 .source;
  EXPECT_THAT(source, HasSubstr(">& row = "));
  EXPECT_THAT(source, HasSubstr("> own = "));
}

TEST(GeneratedCode, AvoidsANamespaceThatIsTaken) {
  for (const std::string name : {"time", "main", "random", "std", "ebb", "class", "size_t", "errno"}) {
    EXPECT_THAT(Compilation("m.ebb", "model " + name + ";").emit("m.hpp").header,
                HasSubstr("\nnamespace " + name + "_"));
  }
}

TEST(GeneratedCode, RaisesEveryFaultOnItsLine) {
  std::istringstream source(read_file(source_path("tests/compiler/every_fault.ebb")));
  int line_number = 0;
  int faults = 0;
  for (std::string line; std::getline(source, line);) {
    ++line_number;
    const std::size_t comment = line.find(" // ");
    if (comment == std::string::npos || std::isdigit(line[comment + 4]) == 0) continue;
    SCOPED_TRACE(line);
    const auto fault = static_cast<std::uint32_t>(std::stoul(line.substr(comment + 4)));
    const Subject faulty = subject<every_fault::Model>({.fault = fault});
    const Outcome outcome = run_sequential(faulty);
    EXPECT_THAT(outcome.fault, StartsWith("every_fault.ebb:" + std::to_string(line_number) + ":"));
    EXPECT_THAT(outcome.fault, HasSubstr(line.substr(line.find(": ", comment) + 2)));
    EXPECT_EQ(outcome.printed, "");
    expect_same_result(run_seeded(faulty, 2, fault), outcome);
    ++faults;
  }
  EXPECT_EQ(faults, 51);
}

}  // namespace
}  // namespace ebb::test
