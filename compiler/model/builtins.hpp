// The built-in functions and methods, as data that every phase reads.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "model/type.hpp"

namespace ebb::compiler {

/// What a built-in takes or gives.
enum class Operand : std::uint8_t {
  none,
  boolean,
  length,
  f64,
  // A function's arguments and result that are marked with one of these three all have one type.
  same_real,
  same_integer,
  same_number,
  // A method's.
  any_integer,
  element,
  key,
};

struct Builtin {
  enum Trait : std::uint8_t {
    faults = 1,
    draws = 2,
    /// It changes its receiver, and has an `undo_` twin in the runtime.
    changes = 4,
    /// That twin takes the first argument.
    undo_takes_argument = 8,
  };

  std::string_view name;
  /// Empty for a function.
  std::vector<TypeKind> receivers;
  std::vector<Operand> parameters;
  Operand result;
  /// Unqualified if it is in the runtime.
  std::string_view cpp_name;
  unsigned traits = 0;
  /// What a change journals, in words.
  std::string_view saves = {};

  [[nodiscard]] bool has(Trait trait) const { return (traits & trait) != 0; }
  [[nodiscard]] bool applies_to(const Type* receiver) const;
};

std::span<const Builtin> builtins();
/// `receiver` is null for a function. Returns null if there is none.
const Builtin* find_builtin(std::string_view name, const Type* receiver);

}  // namespace ebb::compiler
