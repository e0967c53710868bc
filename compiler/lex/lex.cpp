#include "lex/lex.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <llvm/ADT/APInt.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

namespace ebb::compiler {
namespace {

using namespace std::string_view_literals;

// Later phases take a few hundred bytes for each token, and copy names freely.
constexpr std::size_t tokens_max = 1'000'000;
constexpr std::size_t name_length_max = 255;

constexpr std::array reserved_words{"as"sv,   "break"sv, "continue"sv, "else"sv, "false"sv, "fn"sv,
                                    "for"sv,  "if"sv,    "in"sv,       "let"sv,  "match"sv, "return"sv,
                                    "self"sv, "true"sv,  "var"sv,      "while"sv};

// Longest first.
constexpr std::array long_symbols{"<<="sv, ">>="sv, "..="sv, "<<"sv, ">>"sv, "<="sv, ">="sv, "=="sv,
                                  "!="sv,  "&&"sv,  "||"sv,  "+="sv, "-="sv, "*="sv, "/="sv, "%="sv,
                                  "&="sv,  "|="sv,  "^="sv,  "->"sv, "=>"sv, ".."sv, "::"sv};
constexpr std::string_view short_symbols = "+-*/%&|^!<>=.,:;(){}[]";

// A no-break space and a stray byte order mark come with text that was pasted or joined.
constexpr std::array spaces{" "sv, "\t"sv, "\f"sv, "\v"sv, "\xc2\xa0"sv, "\xef\xbb\xbf"sv};

bool is_word_character(char c) { return llvm::isAlnum(c) || c == '_'; }

/// Empty if it is no integer. A decimal one can be long enough for any float.
std::string in_decimal(llvm::StringRef digits, unsigned radix) {
  if (digits.empty() || digits.size() > 400) return {};
  if (radix == 10)
    return llvm::all_of(digits, llvm::isDigit)
               ? digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1)).str()
               : "";
  llvm::APInt integer;
  if (digits.getAsInteger(radix, integer) || integer.getActiveBits() > 128) return {};
  return llvm::toString(integer.zextOrTrunc(128), 10, false);
}

const char* advice_on_hash(std::string_view text) {
  if (text.starts_with("#include")) return "a module is brought in by 'import std.random;' or 'import \"link.ebb\";'";
  if (text.starts_with("#define")) return "a constant is declared by 'const name = value;'";
  if (text.starts_with("#[")) return "there are no attributes; every type can be copied, compared and printed";
  return "a comment starts with //";
}

class Lexer {
 public:
  Lexer(const SourceFile& file, Diagnostics& diagnostics)
      : next_(file.text.data()), end_(next_ + file.text.size()), diagnostics_(diagnostics) {}

  Tokens run(std::size_t earlier_tokens) {
    Tokens tokens;
    do {
      token_ = {};
      skip_space_and_comments();
      start_ = next_;
      token_.kind = scan();
      token_.span = taken();
      if (earlier_tokens + tokens.size() >= tokens_max && token_.kind != TokenKind::end)
        diagnostics_.give_up(token_.span, "the number of tokens", tokens_max);
      tokens.push_back(std::move(token_));
    } while (tokens.back().kind != TokenKind::end);
    return tokens;
  }

 private:
  [[nodiscard]] std::string_view rest() const { return {next_, end_}; }
  [[nodiscard]] Span taken() const { return {start_, next_}; }

  bool take(std::string_view text) {
    if (!rest().starts_with(text)) return false;
    next_ += text.size();
    return true;
  }
  bool take_any(const auto& texts) {
    return std::any_of(texts.begin(), texts.end(), [&](std::string_view text) { return take(text); });
  }
  void take_while(auto test) { next_ = std::find_if_not(next_, end_, test); }

  void skip_space_and_comments() {
    while (true) {
      start_ = next_;
      if (take("\n")) {
        token_.starts_line = true;
      } else if (take("//")) {
        take_while([](char c) { return c != '\n'; });
        llvm::StringRef line = taken().text();
        if (line.consume_front("///") && !line.starts_with("/")) {
          line.consume_front(" ");
          token_.doc += (token_.doc.empty() ? "" : "\n") + line.rtrim().str();
        }
      } else if (take("/*")) {
        skip_block_comment();
      } else if (!take_any(spaces)) {
        return;
      }
    }
  }

  void skip_block_comment() {
    const std::size_t length = rest().find("*/");
    if (length == std::string_view::npos) diagnostics_.report(diag::unterminated, taken(), "comment");
    cut_short_ = length == std::string_view::npos;
    next_ = cut_short_ ? end_ : next_ + length + 2;
  }

  TokenKind scan() {
    if (next_ == end_) return std::exchange(cut_short_, false) ? TokenKind::error : TokenKind::end;
    if (llvm::isDigit(*next_)) return scan_number();
    if (take("\"")) return scan_string();
    if (take_any(long_symbols)) return TokenKind::symbol;
    if (short_symbols.find(*next_) != std::string_view::npos) {
      ++next_;
      return TokenKind::symbol;
    }
    take_while(is_word_character);
    if (next_ == start_ || (!llvm::isASCII(*next_) && !at_space())) return scan_bad_character();
    if (taken().text().size() > name_length_max) {
      diagnostics_.report(diag::limit, taken(), "the length of this name", name_length_max);
      return TokenKind::error;
    }
    const bool reserved =
        std::find(reserved_words.begin(), reserved_words.end(), taken().text()) != reserved_words.end();
    return reserved ? TokenKind::keyword : TokenKind::identifier;
  }

  [[nodiscard]] bool at_space() const {
    return std::any_of(spaces.begin(), spaces.end(), [&](std::string_view space) { return rest().starts_with(space); });
  }

  // The rest of the line goes with it, because what follows a curly quote or a `#` is not code either.
  TokenKind scan_bad_character() {
    const char* first = next_;
    llvm::UTF32 code = 0;
    const auto* bytes = reinterpret_cast<const llvm::UTF8*>(first);
    llvm::convertUTF8Sequence(&bytes, reinterpret_cast<const llvm::UTF8*>(end_), &code, llvm::lenientConversion);
    const Span character{first, reinterpret_cast<const char*>(bytes)};
    const bool printable = llvm::sys::unicode::isPrintable(static_cast<int>(code));
    const std::string shown = code < 0x80 && printable ? fmt::format("'{}'", character.text())
                              : printable              ? fmt::format("'{}' (U+{:04X})", character.text(), code)
                                                       : fmt::format("U+{:04X}", code);
    Diagnostic& diagnostic = diagnostics_.report(diag::bad_character, character, shown);
    const bool is_quote = code == '\'' || (code >= 0x2018 && code <= 0x201e);
    if (is_quote) diagnostic.note("a string goes in straight double quotes");
    if (code == '#') diagnostic.note(advice_on_hash(rest()));
    if (code == '?') diagnostic.note("a conditional value is written 'if c { a } else { b }'");
    if (code == '~') diagnostic.note("'!' inverts the bits of an integer");
    next_ = character.end;
    if (is_quote || code == '#') {
      take_while([](char c) { return c != '\n' && c != ';'; });
    } else {
      take_while([](char c) { return is_word_character(c) || !llvm::isASCII(c); });
    }
    return TokenKind::error;
  }

  TokenKind scan_number() {
    const unsigned radix = take("0x") ? 16 : take("0o") ? 8 : take("0b") ? 2 : 10;
    const char* digits_start = next_;
    const bool is_real = radix == 10 && scan_decimal();
    const char* digits_end = next_;
    take_while(is_word_character);
    std::string digits(digits_start, next_);
    std::erase(digits, '_');
    token_.value = is_real ? digits : in_decimal(digits, radix);
    if (is_real ? next_ == digits_end : !token_.value.empty()) return is_real ? TokenKind::real : TokenKind::integer;
    Diagnostic& diagnostic = diagnostics_.report(diag::bad_number, taken(), taken().text());
    if (radix == 10 && next_ != digits_end)
      diagnostic.note("a literal has no suffix: it takes the type that its context needs");
    return TokenKind::error;
  }

  /// Returns whether there was a fraction or an exponent.
  bool scan_decimal() {
    const auto is_digit = [](char c) { return llvm::isDigit(c) || c == '_'; };
    take_while(is_digit);
    const char* integer_end = next_;
    if (next_[0] == '.' && next_[1] != '.' && (llvm::isDigit(next_[1]) || !is_word_character(next_[1]))) {
      ++next_;
      take_while(is_digit);
    }
    if (next_[0] == 'e' || next_[0] == 'E') {
      const char* exponent = next_ + (next_[1] == '+' || next_[1] == '-' ? 2 : 1);
      if (llvm::isDigit(*exponent)) next_ = std::find_if_not(exponent, end_, is_digit);
    }
    return next_ != integer_end;
  }

  TokenKind scan_string() {
    bool good = true;
    while (!take("\"")) {
      if (next_ == end_ || *next_ == '\n') {
        diagnostics_.report(diag::unterminated, taken(), "string");
        return TokenKind::error;
      }
      if (*next_ == '\\') {
        good &= scan_escape();
      } else {
        token_.value += *next_++;
      }
    }
    return good ? TokenKind::string : TokenKind::error;
  }

  bool scan_escape() {
    const char* first = next_++;
    if (next_ == end_ || *next_ == '\n') return false;
    if (const std::size_t found = R"(ntr0\"')"sv.find(*next_); found != std::string_view::npos) {
      token_.value += "\n\t\r\0\\\"'"sv[found];
      ++next_;
      return true;
    }
    if (take("u{")) {
      const char* digits = next_;
      take_while(llvm::isHexDigit);
      unsigned code = 0;
      std::array<char, 4> encoded{};
      char* last = encoded.data();
      if (llvm::to_integer(std::string_view(digits, next_), code, 16) && take("}") &&
          llvm::ConvertCodePointToUTF8(code, last)) {
        token_.value.append(encoded.data(), last);
        return true;
      }
    } else {
      next_ += llvm::getNumBytesForUTF8(static_cast<llvm::UTF8>(*next_));
    }
    diagnostics_.report(diag::bad_escape, {first, next_}, std::string_view(first, next_));
    return false;
  }

  const char* next_;  // Reading one past `end_` finds the zero byte.
  const char* end_;
  const char* start_ = nullptr;
  /// A comment ran to the end of the file, so the parser should not blame what is missing.
  bool cut_short_ = false;
  Token token_;
  Diagnostics& diagnostics_;
};

}  // namespace

Tokens lex(const SourceFile& file, Diagnostics& diagnostics, std::size_t earlier_tokens) {
  if (const std::size_t zero = file.text.find('\0'); zero != std::string_view::npos) {
    const char* place = file.text.data() + zero;
    diagnostics.report(diag::bad_character, {place, place + 1}, "U+0000").note("this is not a text file");
    return {Token{TokenKind::error, {place, place}, false, {}, {}},
            Token{TokenKind::end, {place, place}, false, {}, {}}};
  }
  if (const char* legacy = file.first_legacy_character) diagnostics.report(diag::not_utf8, {legacy, legacy});
  return Lexer(file, diagnostics).run(earlier_tokens);
}

}  // namespace ebb::compiler
