// What to say to someone who has written C++, Python or Rust. It only ever adds to an error, so no word here is
// reserved.
#pragma once

#include <cstddef>
#include <string_view>

#include "lex/token.hpp"

namespace ebb::compiler {

/// Where the parser gave up.
struct Stumble {
  const Tokens& tokens;
  /// The first token of the innermost statement or declaration.
  std::size_t start;
  std::size_t mistake;
  /// As the message says it.
  std::string_view expected;
};

/// How Ebb writes what was probably meant. Empty if the tokens look like no known habit.
std::string_view advice_for(const Stumble& stumble);

}  // namespace ebb::compiler
