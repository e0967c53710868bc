// Where non-core values reach. Coasting on rebuilt state is sound only if none of these is missed.
#include <gmock/gmock.h>

#include "compilation.hpp"
#include "diagnostics/render.hpp"

namespace ebb::test {
namespace {

using testing::HasSubstr;

std::string explained(const std::string& body, const std::string& members = "") {
  const compiler::Compilation compilation("m.ebb", R"(model m; event E { n: u32 } output o { n: u32 } stat s: tally;
    struct S { n: u32, fn set(to: u32) { n = to; } fn draw() { n = uniform_int(0, 9); } } fn twice(n: u32) -> u32 { 2 * n }
    entity A { state c: u32; state cs: list<S>; noncore state x: u32; noncore state xs: list<S>; restore {} timer t; on t {}
    )" + members + " on E(e) {\n" + body + "} }");
  return compilation.succeeded() ? compilation.explain()
                                 : render_text(compilation.diagnostics(), compilation.sources(), false);
}

TEST(Leaks, AreListedWithTheirRoutes) {
  EXPECT_THAT(explained("let half = x / 2;\nif big(half) {\nsend e to self; }", "fn big(n: u32) -> bool { n > 9 }"),
              HasSubstr("  x (line 5) -> half (line 5) -> a call of big (line 6) -> the result of big (line 4) -> "
                        "a condition (line 6) -> send E (line 7)\n"));
  EXPECT_THAT(explained("x += c;"), HasSubstr("non-core state, variable length serialised\n  x: u32, 4 bytes\n"
                                              "  xs: list<S>, variable length, 4 bytes for each element\n"));
}

TEST(Leaks, IntoTheCoreForbidCoasting) {
  const std::string members =
      "fn put(n: u32) { c = n; } fn get() -> u32 { x } fn touch() { c += 1; } fn far() { touch(); }"
      "fn sign() -> u32 { if x > 0 { return 1; } 0 }";
  for (const char* body : {"c = x;",
                           "cs[x].n = 1;",
                           "cs.push(xs[0]);",
                           "cs[0].set(twice(x));",
                           "c = xs.pop().n;",
                           "c = xs.len();",
                           "if x > 0 {} else { c = 1; }",
                           "if x > 0 { return; } c = 1;",
                           "if c > 0 { if x > 0 { return; } } c = 1;",
                           "for i in 0..x { c += 1; }",
                           "for one in xs { c = 1; }",
                           "while c < x { c += 1; }",
                           "for i in 0..9 { c += 1; if x > 0 { break; } }",
                           "for i in 0..9 { if x > 0 { continue; } c += 1; }",
                           "for i in 0..9 { c += 1; for j in 0..2 { if x > 0 { return; } } }",
                           "for one in xs { return; } c = 1;",
                           "var a: u32 = 0; var b: u32 = 0; for i in 0..2 { c = b; b = a; a = x; }",
                           "var a: u32 = 0; if x > 0 { a = 1; } c = a;",
                           "var own = S { n: 0 }; own.set(x); c = own.n;",
                           "c = match x { 0 => 1, _ => 2 };",
                           "put(x);",
                           "c = get();",
                           "c = sign();",
                           "if x > 0 { far(); }",
                           "schedule t after x as f64;",
                           "if x > 0 { cancel t; }",
                           "approximate(x > 0);",
                           "x = uniform_int(0, x);",
                           "if x > 0 && bernoulli(0.5) { x = 0; }",
                           "xs[0].draw();",
                           "while random() < x as f64 {}"})
    EXPECT_THAT(explained(body, members), HasSubstr("The core depends on them")) << body;
}

TEST(Leaks, IntoResultsAloneAllowIt) {
  for (const char* body : {"send E { n: x } to self;", "send e to self after x as f64;", "emit o { n: x };",
                           "record s(x);", "print(\"{}\", xs);", "if x > 0 { stop; }"}) {
    EXPECT_THAT(explained(body), testing::AllOf(HasSubstr("(line 5) -> "), HasSubstr("can coast"))) << body;
  }
}

TEST(Leaks, AreNotSeenWhereThereAreNone) {
  for (const char* body :
       {"x = c + uniform_int(0, c); xs[x].set(c); c += 1;", "if x > 0 { x = size(); } c = size();",
        "for one in xs { if one.n > 0 { break; } x += 1; } c = 1;", "c = 1; if x > 0 { return; } x = 1;",
        "assert(x > 0); c = 1;", "x = exponential(x as f64) as u32;"})
    EXPECT_THAT(explained(body, "fn size() -> u32 { cs.len() }"), HasSubstr("no non-core value reaches")) << body;
}

TEST(Leaks, NeverEnterTheUndoingOfACoreChange) {
  EXPECT_THAT(explained("c += x;"), HasSubstr("saves c once"));
  EXPECT_THAT(explained("cs[x].n += 1;"), HasSubstr("inverts; saves x (4 bytes)\n"));
  EXPECT_THAT(explained("x += c;"), HasSubstr("x += c: inverts (only if precise)\n"));
}

}  // namespace
}  // namespace ebb::test
