// Each limit is met exactly, and no source can make the compiler overflow its stack or multiply its work.
#include <functional>

#include <gmock/gmock.h>

#include "compilation.hpp"
#include "diagnostics/render.hpp"

namespace ebb::test {
namespace {

using compiler::Compilation;
using compiler::Diagnostic;
using testing::HasSubstr;

std::string said_of(const std::string& declarations) {
  const Compilation compilation("m.ebb", "model m;\n" + declarations);
  return render_text(compilation.diagnostics(), compilation.sources(), false);
}

/// Copies of `pattern`, in which `@` is the copy's number and `$` the next.
std::string repeated(std::string_view pattern, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    for (const char c : pattern) text += c == '@' || c == '$' ? std::to_string(c == '@' ? i : i + 1) : std::string{c};
  }
  return text;
}

/// The model is accepted with `greatest`, and with one more gets one message, about the limit.
void expect_limit(int greatest, const std::function<std::string(int)>& declarations) {
  SCOPED_TRACE(declarations(2));
  EXPECT_EQ(said_of(declarations(greatest)), "");
  const Compilation over("m.ebb", "model m;\n" + declarations(greatest + 1));
  const std::vector<Diagnostic> all = over.diagnostics().sorted();
  ASSERT_EQ(all.size(), 1U) << render_text(over.diagnostics(), over.sources(), false);
  EXPECT_EQ(all.front().name(), "limit");
}

TEST(Limits, OfNesting) {
  expect_limit(48, [](int n) { return "const a = " + repeated("(", n) + "1" + repeated(")", n) + ";"; });
  expect_limit(48, [](int n) { return "fn f() " + repeated("{", n) + repeated("}", n); });
  expect_limit(399, [](int n) { return "const a = 1" + repeated(" + 1", n) + ";"; });
  expect_limit(63, [](int n) { return repeated("const c@ = c$;\n", n) + fmt::format("const c{} = 1;", n); });
  expect_limit(63, [](int n) { return repeated("struct S@ { s: S$ }\n", n) + fmt::format("struct S{} {{}}", n); });
  expect_limit(63, [](int n) { return "fn f() { let a0 = 1;\n" + repeated("let a$ = [a@];\n", n) + "}"; });
  expect_limit(63, [](int n) { return "const a0 = 1;\n" + repeated("const a$ = [a@; 1];\n", n); });
  expect_limit(48, [](int n) { return "const a = " + repeated("!", n) + "true;"; });
  expect_limit(47, [](int n) { return "struct S { a: " + repeated("list<", n) + "u8" + repeated(">", n) + " }"; });
}

TEST(Limits, OfSize) {
  expect_limit(999'997, [](int n) { return std::string(static_cast<std::size_t>(n), ';'); });
  expect_limit(255, [](int n) { return "const " + repeated("a", n) + " = 1;"; });
  expect_limit(1024, [](int n) { return "entity A {" + repeated("state f@: u8;", n) + "}"; });
  expect_limit(1024, [](int n) { return repeated("let v@ = 1;", n); });
  expect_limit(4096, [](int n) { return "entity A {" + repeated("timer t@; on t@ {}", n) + "}"; });
  expect_limit(1024, [](int n) { return "struct S {" + repeated("f@: u8,", n) + "}"; });
  expect_limit(128, [](int n) { return "struct S {" + repeated("f@: [u8; 512],", n) + "}"; });
  expect_limit(1024, [](int n) { return fmt::format("struct S {{ a: [[u8; 1048576]; {}] }}", n); });
  expect_limit(65536, [](int n) { return "enum E {" + repeated("v@,", n) + "}"; });
  expect_limit(65536, [](int n) { return "const a = [" + repeated("1,", n) + "];"; });
  expect_limit(100, [](int n) { return "fn f(" + repeated("p@: u8,", n) + ") {}"; });
  expect_limit(4096, [](int n) { return "event E;\n" + repeated("entity A@ { on E {} }\n", n); });
  expect_limit(256, [](int n) { return "entity A {" + repeated("timer t@ priority @; on t@ {}\n", n) + "}"; });
}

TEST(Limits, FarBeyondThemNothingOverflowsTheStack) {
  for (const char* piece : {"(", "[", "{", "-", "if ", "match ", "f(", "S { a: ", "1 + ", "a.", "a[0]."}) {
    const std::string source = "fn f() { " + repeated(piece, 20000) + "a }";
    EXPECT_THAT(said_of(source), HasSubstr("[limit]")) << piece;
  }
}

TEST(Limits, OfNumbersInTheSource) {
  EXPECT_EQ(said_of("const a: f64 = 0x" + repeated("f", 32) + "; const b: f64 = 00" + repeated("9", 300) + ";"), "");
  EXPECT_THAT(said_of("const a: f64 = 0x1" + repeated("0", 32) + ";"), HasSubstr("[bad-number]"));
  EXPECT_EQ(said_of("const a = [0; 16777216]; stat s: histogram(0, 1, 1000000);"), "");
  EXPECT_THAT(said_of("const a = [0; 16777217];"), HasSubstr("from 1 to 16777216"));
  EXPECT_THAT(said_of("stat s: histogram(0, 1, 1000001);"), HasSubstr("from 1 to 1000000"));
  EXPECT_THAT(said_of("fn f() { print(\"" + repeated("{0}", 1001) + "\", 1); }"), HasSubstr("over 1000 placeholders"));
}

TEST(Limits, DeclarationsThatNeedLaterOnesDoNotOverflowTheStack) {
  EXPECT_THAT(said_of(repeated("const a@ = a$" + repeated(" + 1", 390) + ";", 63) + "const a63 = 1;"),
              HasSubstr("over the limit of 800"));
  EXPECT_THAT(said_of(repeated("struct S@ { a: [u8; S$ { a: [1] }.a[0]] }", 10000)), HasSubstr("over the limit of 64"));
}

TEST(Limits, ConstantsCannotGrowWithoutBound) {
  EXPECT_THAT(said_of("const a0 = [1];" + repeated("const a$ = [[a@[0], a@[0]]];", 60)),
              HasSubstr("values copied between constants"));
  const std::string deeper = "const a$ = " + repeated("T { c: [", 20) + "a@.c[0]" + repeated("] }", 20) + ";";
  EXPECT_THAT(said_of("struct T { c: list<T> } const a0 = T { c: [T { c: [] }] };" + repeated(deeper, 50)),
              HasSubstr("the depth of this value"));
}

TEST(Limits, GenericsCannotMultiplyWithoutBound) {
  EXPECT_THAT(said_of("fn f<T>(x: T) { f([x]); } fn g() { f(1); }"), HasSubstr("[limit]"));
  EXPECT_THAT(said_of("struct S<T> { next: list<S<S<T>>> } fn g(s: S<u8>) {}"), HasSubstr("[limit]"));
  EXPECT_THAT(said_of("struct A<T> { t: T } struct B<T> { t: T } fn f40<T>(x: T) {} fn g() { f0(1); }" +
                      repeated("fn f@<T>(x: T) { f$(A { t: x }); f$(B { t: x }); }", 40)),
              HasSubstr("the size of all instances of generic code"));
}

TEST(Limits, ReadingAConstantTableDoesNotCopyIt) {
  EXPECT_EQ(said_of("const a = [[" + repeated("1,", 20000) + "]]; const b = [" + repeated("a[0][@],", 20000) + "];"),
            "");
}

TEST(Limits, MethodsCannotMultiplyWhatTheyWriteWithoutBound) {
  EXPECT_THAT(said_of("struct S { x: u8," + repeated("a@: list<S>,", 300) + "fn m() { x = 1;" +
                      repeated("a@[0].m();", 300) + "} }"),
              HasSubstr("effects followed through calls"));
}

TEST(Limits, CheckingEndsAfterManyErrorsButNotAfterManyWarnings) {
  const auto all = [](const std::string& statements) {
    return Compilation("m.ebb", "model m; fn f() {" + statements + "}").diagnostics().sorted();
  };
  EXPECT_EQ(all(repeated("a@;", 100)).back().name(), "unknown-name");
  EXPECT_EQ(all(repeated("a@;", 5000)).size(), 101U);
  EXPECT_EQ(all(repeated("a@;", 5000)).back().message, "the number of errors is over the limit of 100");
  EXPECT_EQ(all(repeated("a;", 5000)).size(), 1U);
  EXPECT_EQ(all(repeated("1;", 5000) + "a;").back().name(), "unknown-name");
}

TEST(Limits, ALongMessageIsCutBetweenCharacters) {
  for (const std::string shift : {"", " ", "  "}) {
    const std::string place = "e /*" + shift + repeated("海", 5000) + "*/ .a";
    EXPECT_THAT(said_of("event E { a: u8 } entity A { on E(e) { " + place + " = 1; } }"), HasSubstr("海... ["));
  }
}

TEST(Limits, LongChainsWithNoLimitAreAccepted) {
  EXPECT_EQ(said_of(repeated("entity A@[A$.count] {}", 20000) + "entity A20000 {}"), "");
  EXPECT_EQ(said_of(repeated("fn f@() { f$(); }", 20000) + "fn f20000() {}"), "");
  EXPECT_EQ(said_of("fn f(x: i64) { if x < 0 {}" + repeated("else if x == @ {}", 20000) + "}"), "");
  EXPECT_TRUE(Compilation("m.ebb", repeated("\xef\xbb\xbf", 3'000'000) + "model m;").succeeded());
}

}  // namespace
}  // namespace ebb::test
