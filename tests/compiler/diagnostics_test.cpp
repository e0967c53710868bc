// Each file in diagnostics/ states all that the compiler says of it, in a comment on the line concerned:
//
//   d.amount = 0;  // expect: error [assign-to-payload] text that the message or its notes must hold
//
// A line may have several. With EBB_UPDATE_EXPECTATIONS=1 the test rewrites those that are wrong.
#include <cstdlib>
#include <map>
#include <set>

#include <gmock/gmock.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>

#include "compilation.hpp"
#include "diagnostics/render.hpp"
#include "format/format.hpp"
#include "lex/lex.hpp"
#include "support/files.hpp"

namespace ebb::test {
namespace {

using compiler::Compilation;
using compiler::Diagnostic;
using testing::HasSubstr;

constexpr const char* marker = "  // expect: ";

std::vector<std::filesystem::path> cases() { return files_ending(source_path("tests/compiler/diagnostics"), ".ebb"); }

std::string label(const Diagnostic& diagnostic) {
  const bool is_error = diagnostic.kind->severity == compiler::Severity::error;
  return fmt::format("{} [{}]", is_error ? "error" : "warning", diagnostic.name());
}

std::string whole_text(const Diagnostic& diagnostic) {
  std::string text = diagnostic.message;
  if (!diagnostic.suggestion.empty()) text += fmt::format("; did you mean '{}'?", diagnostic.suggestion);
  for (const compiler::Note& note : diagnostic.notes) text += "; " + note.message;
  return text;
}

/// The line with true expectations, which keep their wording if they were true already.
std::string corrected(llvm::StringRef line, const std::vector<Diagnostic>& found) {
  llvm::SmallVector<llvm::StringRef> parts;
  line.split(parts, marker);
  std::string result = parts.front().str();
  for (std::size_t i = 0; i < found.size(); ++i) {
    llvm::StringRef stated = i + 1 < parts.size() ? parts[i + 1] : "";
    const bool holds =
        stated.consume_front(label(found[i])) && llvm::StringRef(whole_text(found[i])).contains(stated.ltrim());
    result += marker + label(found[i]) + (holds ? stated.str() : " " + whole_text(found[i]));
  }
  return result;
}

std::string messages(std::string_view source, bool colour = false) {
  const Compilation compilation("m.ebb", source);
  return render_text(compilation.diagnostics(), compilation.sources(), colour);
}

TEST(Diagnostics, AreExactlyThoseThatEachFileExpects) {
  const bool updating = std::getenv("EBB_UPDATE_EXPECTATIONS") != nullptr;  // NOLINT(concurrency-mt-unsafe)
  for (const auto& path : cases()) {
    const std::string source = read_file(path);
    const Compilation compilation(path.string(), source);
    std::map<std::size_t, std::vector<Diagnostic>> by_line;
    for (const Diagnostic& diagnostic : compilation.diagnostics().sorted())
      by_line[compilation.sources().position(diagnostic.span.begin).line].push_back(diagnostic);
    std::vector<std::string> lines;
    for (const llvm::StringRef line : llvm::split(source, '\n')) {
      lines.push_back(corrected(line, by_line[lines.size() + 1]));
      if (!updating) {
        EXPECT_EQ(line.str(), lines.back()) << path.string() << ':' << lines.size();
      }
    }
    if (updating) write_file(path, llvm::join(lines, "\n"));
  }
}

TEST(Diagnostics, EveryKindIsTriggered) {
  std::set<const compiler::DiagnosticKind*> seen;
  const auto collect = [&](const compiler::Diagnostics& diagnostics) {
    for (const Diagnostic& diagnostic : diagnostics.sorted()) seen.insert(diagnostic.kind);
  };
  for (const auto& path : cases()) collect(Compilation(path.string(), read_file(path)).diagnostics());
  const std::string legacy = "model m; // caf\xe9";
  collect(Compilation("m.ebb", legacy).diagnostics());
  compiler::Sources sources;
  compiler::Diagnostics of_formatting;
  format_source(sources.add("m.ebb", legacy), of_formatting);
  collect(of_formatting);
  for (const auto* kind : compiler::all_diagnostic_kinds) EXPECT_TRUE(seen.contains(kind)) << kind->identifier;
}

TEST(Diagnostics, AModelCutOrDamagedAtAnyTokenIsRejectedOrCompiled) {
  const std::string source = read_file(source_path("tests/models/conformance/containers.ebb"));
  compiler::Diagnostics unused;
  for (const compiler::Token& token : lex({"m.ebb", source}, unused)) {
    const std::string before(source.data(), token.span.begin);
    for (const std::string& damaged : {before, before + token.span.end, before + "x " + token.span.end}) {
      const Compilation compilation("m.ebb", damaged);
      EXPECT_NE(compilation.succeeded() ? compilation.emit("m.hpp").source : messages(damaged), "") << damaged;
    }
  }
}

TEST(Rendering, PutsTheCaretUnderTheMistakeAfterTabsAndWideCharacters) {
  EXPECT_EQ(messages("model m; const value = 1;\n\tconst s = /* é海 */ valeu;"),
            "m.ebb:2:21: error: there is no value named 'valeu'; did you mean 'value'? [unknown-name]\n"
            "    2 |  const s = /* é海 */ valeu;\n"
            "      |                      ^~~~~\n");
}

TEST(Rendering, ShowsWhereANotePoints) {
  EXPECT_THAT(messages("model m;\nconst a = 1;\nconst a = 2;"),
              testing::EndsWith("m.ebb:2:7: note: first here\n    2 | const a = 1;\n      |       ^\n"));
}

TEST(Rendering, UsesColourOnlyWhenAsked) {
  EXPECT_THAT(messages("model m; const a = b;", true), HasSubstr("\033[1;31merror:\033[0m"));
  EXPECT_THAT(messages("model m; const a = b; // \033[2J"), testing::Not(HasSubstr("\033")));
}

TEST(Rendering, CutsShortLongLinesAndLongLists) {
  EXPECT_LT(messages("model m;" + std::string(9000, ' ') + "?" + std::string(9000, ' ')).size(), 600U);
  std::string source = "model m;";
  for (int i = 0; i < 2000; ++i) source += fmt::format("\nconst c{}: bool = 1;", i);
  EXPECT_THAT(messages(source), testing::EndsWith("only the first 50 messages are shown\n"));
}

TEST(Rendering, WritesJson) {
  const Compilation compilation("a\"b.ebb", "model m;\nconst size = 1;\nconst size = 2;\nconst b = szie;");
  const auto parsed = [](const std::string& text) { return llvm::cantFail(llvm::json::parse(text)); };
  const std::string json = render_json(compilation.diagnostics(), compilation.sources());
  EXPECT_TRUE(parsed(json) == parsed(R"([
    {"file": "a\"b.ebb", "line": 3, "column": 7, "end_line": 3, "end_column": 11, "severity": "error",
     "name": "duplicate", "message": "'size' appears twice", "notes": [
       {"file": "a\"b.ebb", "line": 2, "column": 7, "end_line": 2, "end_column": 11, "message": "first here"}]},
    {"file": "a\"b.ebb", "line": 4, "column": 11, "end_line": 4, "end_column": 15, "severity": "error",
     "name": "unknown-name", "message": "there is no value named 'szie'", "suggestion": "size", "notes": []}])"))
      << json;
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    for (const bool high : {big_endian, !big_endian}) bytes += static_cast<char>(high ? unit >> 8 : unit);
  }
  return bytes;
}

TEST(Encodings, AllGiveTheSameCode) {
  const auto header = [](std::string_view bytes) {
    const Compilation compilation("m.ebb", bytes);
    return compilation.succeeded() ? compilation.emit("m.hpp").header : messages(bytes);
  };
  const std::string expected = header("model m;\n/// Café\nconst s = \"é€\";\n");
  EXPECT_THAT(expected, HasSubstr("/// Café\n"));
  EXPECT_EQ(header("\xef\xbb\xbfmodel m;\r\n/// Café\r\nconst s = \"é€\";\r\n"), expected);
  EXPECT_EQ(header("model m;\r/// Café\rconst s = \"é€\";"), expected);
  EXPECT_EQ(header("model m;\n/// Caf\xe9\nconst s = \"\xe9\x80\";\n"), expected);
  const std::u16string_view marked = u"\ufeffmodel m;\r\n/// Café\r\nconst s = \"é€\";\r\n";
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(header(utf16(marked, big_endian)), expected);
    EXPECT_EQ(header(utf16(marked.substr(1), big_endian)), expected);
  }
}

TEST(Encodings, GuessingWarnsAndBinaryDataIsOneError) {
  EXPECT_THAT(messages("model m;\r\n// caf\xe9"), testing::StartsWith("m.ebb:2:7: warning: this file is not UTF-8"));
  EXPECT_EQ(Compilation("m.ebb", std::string("\177ELF\2\0\0\xff$", 9)).diagnostics().sorted().size(), 1U);
}

}  // namespace
}  // namespace ebb::test
