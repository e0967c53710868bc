// The lookahead that the compiler infers, as `ebb explain` shows it.
#include <gmock/gmock.h>

#include "compilation.hpp"
#include "diagnostics/render.hpp"

namespace ebb::test {
namespace {

std::string lookahead_of(const std::string& body, const std::string& more = "") {
  const compiler::Compilation compilation("m.ebb", R"(model m; import std.random; event E { d: f64, n: u32 }
    const c: f64 = 0.25; const cs: [f64; 2] = [3, 2]; param p: f64 = 0.5; param n: u32 = 3; param ps: list<f64> = [4, 1.5];
    struct Wire { delay: f64, fn slow() -> f64 { 2 * delay } } const wire = Wire { delay: 0.75 };
    input rows { delay: f64 } let table = [p, 1];
    fn twice(x: f64) -> f64 { if x > 9 { return 7; } 2 * x } fn deep(x: f64) -> f64 { if x > 0 { deep(x - 1) } else { 1 } }
    entity B { on E {} }
    entity A[4] { state s: f64 = 1; timer t; on t {} fn pass(d: f64) { send E { d: 0, n: 0 } to B after d; }
    on E(e) { )" + body + "} }" + more);
  if (!compilation.succeeded()) return render_text(compilation.diagnostics(), compilation.sources(), false);
  const std::string text = compilation.explain();
  const std::size_t start = text.find("\nlookahead") + 1;
  return text.substr(start, text.find("\n\n", start) - start);
}

std::string least_of(const std::string& when) {
  const std::string text = lookahead_of("send e to B " + when + ";");
  const std::size_t start = text.find(": ") + 2;
  return text.substr(start, text.find('\n') - start);
}

TEST(InferredLookahead, FollowsTheDelay) {
  for (const auto& [when, least] :
       std::vector<std::pair<std::string, std::string>>{{"after 1.5", "1.5"},
                                                        {"after c + c", "0.5"},
                                                        {"after p", "0.5 by default"},
                                                        {"after p * 4 - c + exponential(s)", "1.75 by default"},
                                                        {"after uniform(2, s)", "2"},
                                                        {"after uniform_int(2, 5) as f64 / 4", "0.5"},
                                                        {"after (n / 2) as f64", "1 by default"},
                                                        {"after 1 + e.n as f64 / p", "1 by default"},
                                                        {"after 1 + random()", "1"},
                                                        {"after 3 - random()", "2"},
                                                        {"after max(s, 0.5)", "0.5"},
                                                        {"after 1 + abs(e.d)", "1"},
                                                        {"after if s > 0 { 3 } else { 2 }", "2"},
                                                        {"after twice(c)", "0.5"},
                                                        {"after twice(5)", "7"},
                                                        {"after cs[e.n]", "2"},
                                                        {"after ps[e.n]", "1.5 by default"},
                                                        {"after wire.slow()", "1.5"},
                                                        {"after random.pareto(2, 0.5)", "0.5"},
                                                        {"after random.triangular(1, 2, 4)", "1"},
                                                        {"after 1 + random.poisson(s) as f64", "1"},
                                                        {"after rows[e.n].delay", "known when the run starts"},
                                                        {"after table[0]", "known when the run starts"},
                                                        {"at now + 2", "2"},
                                                        {"at max(now, s) + c", "0.25"},
                                                        {"at now + 2 + exponential(1)", "2"}})
    EXPECT_EQ(least_of(when), least) << when;
}

TEST(InferredLookahead, ClaimsNothingThatCouldBeFalse) {
  for (const char* when :
       {"", "after s", "after 1 + s", "after e.d", "after exponential(1)", "after normal(9, 1)", "after min(s, 1)",
        "after 1 - random()", "after deep(3)", "at 5", "at s + 1", "at now", "at floor(now) + 1", "at now + s + 1",
        "after max(1 + sqrt(s), 0)", "after (1 / (e.n + 1)) as f64"})
    EXPECT_EQ(least_of(when), "none") << when;
  EXPECT_THAT(lookahead_of("var d = 1.0; for i in 0..2 { send e to B after d; d = 0; }"),
              testing::HasSubstr("B: none"));
  EXPECT_THAT(lookahead_of("var w = wire; w.delay = 0; send e to B after w.slow();"), testing::HasSubstr("B: none"));
}

TEST(DeclaredLookahead, IsQuestionedIfItsEndsAreSwapped) {
  EXPECT_THAT(lookahead_of("send e to B;", "lookahead 1 from B to A;"),
              testing::EndsWith("no event is covered by line 8: lookahead 1 from B to A"));
  EXPECT_THAT(lookahead_of("", "lookahead 1 to B from A;"), testing::HasSubstr("the form is 'lookahead DELAY from"));
}

TEST(InferredLookahead, IsForEachPairOfTypesThatHandlersJoin) {
  EXPECT_EQ(
      lookahead_of("schedule t; let me = self; send e to me;", "entity C { init { send E { d: 0, n: 0 } to B; } }"),
      "lookahead: unlimited, since no entity sends to another");
  EXPECT_EQ(
      lookahead_of("pass(2); for d in cs { pass(d + 1); }\nsend e to A[0] after p;\nstop;", "\nlookahead 1 to B;"),
      R"(lookahead from A to B: 2, or as declared if that is more
  line 7: send E { d: 0, n: 0 } to B after d: at least 2
  line 11: lookahead 1 to B: declared
lookahead from A to A: 0.5 by default
  line 9: send e to A[0] after p: at least 0.5, with the default p
lookahead is of use only within an instant, because of line 10: stop)");
}

}  // namespace
}  // namespace ebb::test
