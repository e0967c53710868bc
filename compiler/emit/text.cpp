#include "emit/text.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

namespace ebb::compiler {

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || (c == '?' && literal.back() == '?')) {
      literal += {'\\', c};
    } else if (c == '\n') {
      literal += "\\n";
    } else if (llvm::isPrint(c)) {
      literal += c;
    } else {
      literal += fmt::format("\\{:03o}", static_cast<unsigned char>(c));
    }
  }
  return literal + '"';
}

std::string commented(std::string_view text) {
  std::string line;
  const auto* next = reinterpret_cast<const llvm::UTF8*>(text.data());
  for (const auto* end = next + text.size(); next != end;) {
    const auto* start = next;
    llvm::UTF32 code = 0;
    if (llvm::convertUTF8Sequence(&next, end, &code, llvm::strictConversion) != llvm::conversionOK) next = start + 1;
    if (code != 0 && llvm::sys::unicode::isPrintable(static_cast<int>(code)) &&
        !llvm::sys::unicode::isFormatting(static_cast<int>(code))) {
      line.append(start, next);
    } else {
      line += ' ';
    }
  }
  line.erase(line.find_last_not_of(' ') + 1);
  return line.ends_with('\\') || line.ends_with("?\?/") ? line + " ." : line;
}

std::string excerpt(Span span) {
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(span.text(), words);
  std::string text = commented(llvm::join(words, " "));
  if (text.size() <= 48) return text;
  std::size_t end = 45;
  while ((text[end] & 0xc0) == 0x80) --end;
  return text.substr(0, end) + "...";
}

void write_doc(Writer& out, std::string_view doc) {
  if (doc.empty()) return;
  for (const llvm::StringRef line : llvm::split(doc, '\n')) out.line("///{}", commented(" " + line.str()));
}

}  // namespace ebb::compiler
