#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <tuple>

#include <llvm/ADT/STLFunctionalExtras.h>

#include "lint/memory/ranges.hpp"

namespace ebb::lint {

/// Of an array's elements, how many are told apart when all are written or described at once.
inline constexpr std::int64_t elements_max = 256;

enum class Storage : std::uint8_t {
  /// Whatever a pointer from outside the analysed code leads to.
  foreign,
  global,
  literal,
  local,
  temporary,
  heap,
};

struct ObjectId {
  std::uint32_t index = 0;
  Storage storage = Storage::foreign;

  /// Whether the analysis sees the object begin, and so can know that a byte of it was never set.
  [[nodiscard]] bool is_tracked() const { return storage >= Storage::local; }
  auto operator<=>(const ObjectId& other) const { return index <=> other.index; }
  bool operator==(const ObjectId& other) const { return index == other.index; }
};

/// Names a number that is not known. Two uses of one symbol are equal.
using Symbol = std::int64_t;

/// Every offset and size is in bits.
struct Pointer {
  ObjectId object;
  std::int64_t offset = 0;
  /// The member or array that it points into.
  Range bounds = every_bit;
  /// After an index that is not known, it is one of `repeats` places, `stride` apart.
  std::int64_t stride = 0;
  std::int64_t repeats = 1;
  /// After a second such index, it is anywhere within the bounds of each.
  bool adrift = false;
  /// Stands for those indices, if they are still known by name.
  std::optional<Symbol> index{};

  [[nodiscard]] bool is_exact() const { return stride == 0; }
  [[nodiscard]] Range range(std::int64_t width) const { return {offset, std::min(offset + width, unbounded)}; }
  [[nodiscard]] Pointer member(std::int64_t at, std::int64_t width) const;
  [[nodiscard]] Pointer moved(std::int64_t distance) const;
  /// Moved by some multiple of `step`.
  [[nodiscard]] Pointer indexed(std::int64_t step) const;
  /// Visits all that an access of `width` bits could touch.
  void each_place(std::int64_t width, llvm::function_ref<void(Range)> visit) const;
  /// Without `index`, which is new in each pass of a loop.
  bool operator==(const Pointer& other) const {
    return std::tie(object, offset, bounds, stride, repeats, adrift) ==
           std::tie(other.object, other.offset, other.bounds, other.stride, other.repeats, other.adrift);
  }
};

struct Value {
  enum class Kind : std::uint8_t {
    /// Read from bytes that may or may not be set.
    unknown,
    /// Read from bytes that are not set.
    unset,
    constant,
    symbol,
    pointer,
  };

  Kind kind = Kind::unknown;
  /// A constant that came from arithmetic may be a loop's counter. One that did not is more likely a flag.
  bool computed = false;
  std::int64_t number = 0;
  /// For an unset value, `object` is where the unset bytes began.
  Pointer pointer{};

  static Value constant(std::int64_t number) { return {.kind = Kind::constant, .number = number}; }
  static Value symbol(Symbol symbol) { return {.kind = Kind::symbol, .number = symbol}; }
  static Value to(const Pointer& pointer) { return {.kind = Kind::pointer, .pointer = pointer}; }

  [[nodiscard]] bool is_constant() const { return kind == Kind::constant; }
  [[nodiscard]] bool is_zero() const { return is_constant() && number == 0; }
  [[nodiscard]] bool is_symbol() const { return kind == Kind::symbol; }
  [[nodiscard]] bool is_pointer() const { return kind == Kind::pointer; }
  [[nodiscard]] bool is_unset() const { return kind == Kind::unset; }
  [[nodiscard]] bool is_tracked() const { return is_pointer() && pointer.object.is_tracked(); }
  bool operator==(const Value& other) const {
    return kind == other.kind && number == other.number && pointer == other.pointer;
  }
};

/// `count * width`, held within what an offset can be.
std::int64_t scaled(std::int64_t count, std::int64_t width);

}  // namespace ebb::lint
