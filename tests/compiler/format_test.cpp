#include "format/format.hpp"

#include <random>

#include <gmock/gmock.h>

#include "diagnostics/render.hpp"
#include "lex/lex.hpp"
#include "support/files.hpp"

namespace ebb::test {
namespace {

/// Or the messages.
std::string formatted(std::string_view text) {
  compiler::Sources sources;
  compiler::Diagnostics diagnostics;
  return format_source(sources.add("m.ebb", text), diagnostics).value_or(render_text(diagnostics, sources, false));
}

void expect_layout(std::string_view text, std::string_view expected) {
  EXPECT_EQ(formatted(text), expected);
  EXPECT_EQ(formatted(expected), expected);
}

TEST(Format, SpacesTokensOneWay) {
  expect_layout("model  m ;const a:[ u8;2 ]=[ 1,-2*( 3 ) ];", "model m;\nconst a: [u8; 2] = [1, -2 * (3)];\n");
  expect_layout("let a:map<u8,list<u8>>=[];fn f<T>(x:T)->bool{x<y>>1&&!z}",
                "let a: map<u8, list<u8>> = [];\nfn f<T>(x: T) -> bool { x < y >> 1 && !z }\n");
  expect_layout("fn f(){for i in 0 ..= n . len( ){schedule t (i) after-1;}}",
                "fn f() { for i in 0..=n.len() { schedule t(i) after -1; } }\n");
  expect_layout("", "");
}

TEST(Format, SpreadsAllOfAGroupOrNone) {
  expect_layout("fn f()\n{ if a { b(); c(); }\nelse { d(); } }", "fn f() { if a { b(); c(); } else { d(); } }\n");
  expect_layout("fn f() { if a { b();\nc(); } else { d(); } }",
                "fn f() {\n  if a {\n    b();\n    c();\n  } else {\n    d();\n  }\n}\n");
}

TEST(Format, KeepsCommentsAndOneBlankLine) {
  expect_layout("\n\n/// Doc \n\tconst a = /* in  here */1;// end\n\n\n\nfn f() {\n\n// only\n\n}\n/* two\n  lines */",
                "/// Doc\nconst a = /* in  here */ 1;  // end\n\nfn f() {\n  // only\n}\n/* two\n  lines */\n");
}

TEST(Format, BreaksALongLineAtItsOutermostSeam) {
  const std::string name(50, 'n');
  expect_layout(fmt::format("let a = f({0}, {0}) + g(1, {0});", name),
                fmt::format("let a = f({0}, {0})\n  + g(1, {0});\n", name));
}

TEST(Format, WritesUtf8AndRefusesWhatItCannotBeSureOf) {
  expect_layout("\xef\xbb\xbfmodel m;\r\n// é\r\n", "model m;\n// é\n");
  EXPECT_THAT(formatted("// caf\xe9"), testing::HasSubstr("[unknown-encoding]"));
  EXPECT_THAT(formatted("fn f( {"), testing::HasSubstr("[syntax]"));
}

std::string without_spaces(std::string text) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\n'; });
  return text;
}

TEST(Format, ChangesOnlySpaceAndOnlyOnceWhereverLinesAndCommentsFall) {
  const std::array gaps{"\n", "\n\n\n", " /* a */ ", " // b\n", "\n/* c\n */", "\n// d\n", "     "};
  std::mt19937 generator(1);
  int laid_out = 0;
  for (const auto& path : files_ending(source_path("dsl-examples"), ".ebb")) {
    const std::string source = read_file(path);
    compiler::Diagnostics unused;
    const compiler::Tokens tokens = lex({"m.ebb", source}, unused);
    for (const unsigned rarity : {8U, 40U, 200U, 1000U, 5000U}) {
      std::string text;
      for (const compiler::Token& token : tokens) {
        const std::size_t gap = generator() % rarity;
        text.append(token.text()).append(gap < gaps.size() ? gaps[gap] : " ");
      }
      const std::string once = formatted(text);
      ASSERT_EQ(without_spaces(once), without_spaces(text)) << path;
      ASSERT_EQ(formatted(once), once) << path;
      ++laid_out;
    }
  }
  EXPECT_GT(laid_out, 50);
}

}  // namespace
}  // namespace ebb::test
