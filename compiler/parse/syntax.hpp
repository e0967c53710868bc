#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "parse/operators.hpp"
#include "source/sources.hpp"

namespace ebb::compiler {

/// The comments give each kind's children. One marked `?` may be of kind `absent`.
enum class SyntaxKind : std::uint8_t {
  absent,
  error,  ///< Already reported.

  named_type,  ///< arguments...
  array_type,  ///< element, length

  integer,  ///< The digits are in `text`.
  real,
  string,
  boolean,
  name,
  self,
  unary,        ///< operand
  binary,       ///< left, right
  cast,         ///< value, type
  member,       ///< object
  index,        ///< object, index
  call,         ///< arguments...
  method_call,  ///< receiver, arguments...
  record,       ///< field_value...
  field_value,  ///< value
  list,         ///< elements...
  repeat,       ///< element, count
  block,        ///< statements..., last expression?
  conditional,  ///< (condition, block)..., else block?
  match,        ///< value, arm...
  arm,          ///< patterns..., body; no pattern means `_`

  let,         ///< type?, value?
  var,         ///< type?, value?
  assign,      ///< place, value
  while_loop,  ///< condition, block
  for_range,   ///< first, bound, block; `op` is `less` or `less_equal`
  for_each,    ///< second name?, container, block
  break_loop,
  continue_loop,
  return_value,   ///< value?
  send,           ///< event, target, after or at?
  subscribe,      ///< publisher, after?; `name` is the event
  publish,        ///< event
  schedule,       ///< key?, after or at?
  cancel,         ///< key?
  after,          ///< delay
  at,             ///< time
  emit,           ///< row
  record_sample,  ///< value?
  stop,

  model,
  import,       ///< a string, or the name of a standard module; `name` is what the file calls it
  constant,     ///< type?, value
  param,        ///< type?, value, condition?
  until,        ///< time
  lookahead,    ///< delay, sender's name?, receiver's name?
  enumeration,  ///< name...
  structure,    ///< absent, type_parameter..., (field or function)...
  event,        ///< priority?, field...
  output,       ///< absent, field...
  input,        ///< default rows?, field...
  field,        ///< type
  stat,         ///< kind as a call
  entity,       ///< count?, members...
  state,        ///< type?, value?, the word `noncore`?
  timer,        ///< key field?, priority?
  handler,      ///< binding name?, block
  init,         ///< block
  finish,       ///< block
  restore,      ///< block
  function,     ///< result type?, block unless it is extern, type_parameter..., field...
  type_parameter,
};

struct Syntax {
  SyntaxKind kind = SyntaxKind::absent;
  Operator op = Operator::none;
  /// Of the subtree. The parser bounds it, so that no later phase can overflow the stack.
  std::uint16_t height = 0;
  Span span;
  /// What is declared, called or selected; or the operator. Where no expression could stand, it may be `module.name`.
  Span name;
  /// A literal's value or a declaration's documentation.
  std::string text;
  std::vector<Syntax> children;

  [[nodiscard]] bool is(SyntaxKind other) const { return kind == other; }
  [[nodiscard]] bool present() const { return kind != SyntaxKind::absent; }
  const Syntax& operator[](std::size_t i) const { return children[i]; }
  [[nodiscard]] std::vector<const Syntax*> all(SyntaxKind wanted) const {
    std::vector<const Syntax*> found;
    for (const Syntax& child : children) {
      if (child.is(wanted)) found.push_back(&child);
    }
    return found;
  }
};

struct SyntaxTree {
  std::vector<Syntax> declarations;
  /// The names in all that the parser gave up on. One of them may have been declared there, so it is no mistake of its
  /// own if it cannot be found.
  std::set<std::string_view> skipped_names;
  /// Where `model name;` would go, if it is certain that the file does not start with that.
  Span missing_header;
};

}  // namespace ebb::compiler
