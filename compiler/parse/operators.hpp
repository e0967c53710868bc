#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ebb::compiler {

/// In the order of `operators`.
enum class Operator : std::uint8_t {
  multiply,
  divide,
  remainder,
  add,
  subtract,
  shift_left,
  shift_right,
  bit_and,
  bit_xor,
  bit_or,
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  logical_and,
  logical_or,
  negate,
  invert,
  none,
};

enum class OperatorClass : std::uint8_t { arithmetic, shift, bitwise, comparison, logical, unary };

struct OperatorInfo {
  std::string_view symbol;
  OperatorClass group;
  /// Rust's. Higher binds tighter.
  int precedence;
};

inline constexpr auto operators = std::to_array<OperatorInfo>({
    {"*", OperatorClass::arithmetic, 9},  {"/", OperatorClass::arithmetic, 9},  {"%", OperatorClass::arithmetic, 9},
    {"+", OperatorClass::arithmetic, 8},  {"-", OperatorClass::arithmetic, 8},  {"<<", OperatorClass::shift, 7},
    {">>", OperatorClass::shift, 7},      {"&", OperatorClass::bitwise, 6},     {"^", OperatorClass::bitwise, 5},
    {"|", OperatorClass::bitwise, 4},     {"==", OperatorClass::comparison, 3}, {"!=", OperatorClass::comparison, 3},
    {"<", OperatorClass::comparison, 3},  {"<=", OperatorClass::comparison, 3}, {">", OperatorClass::comparison, 3},
    {">=", OperatorClass::comparison, 3}, {"&&", OperatorClass::logical, 2},    {"||", OperatorClass::logical, 1},
    {"-", OperatorClass::unary, 0},       {"!", OperatorClass::unary, 0},
});

constexpr const OperatorInfo& info(Operator op) { return operators.at(static_cast<std::size_t>(op)); }

constexpr Operator binary_operator(std::string_view symbol) {
  for (std::size_t i = 0; operators[i].group != OperatorClass::unary; ++i) {
    if (operators[i].symbol == symbol) return static_cast<Operator>(i);
  }
  return Operator::none;
}

}  // namespace ebb::compiler
