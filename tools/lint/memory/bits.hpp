#pragma once

#include <vector>

#include "lint/memory/value.hpp"

namespace clang {
class Stmt;
}

namespace ebb::lint {

/// Where two paths disagree about set bits, the later of these holds.
enum class Fill : std::uint8_t {
  unset,
  zero,
  data,
  /// It was set, and then a guess covered it.
  rewritten,
  address,
  /// Code that the analysis did not see may have set it.
  unknown,
  /// A write whose place or length is not known may have set it. Neighbouring paths then get the benefit of the doubt.
  guessed,
};

struct Mark {
  Fill fill = Fill::unknown;
  /// The object in which unset bits began, before any copying.
  ObjectId origin{};
  /// Why the bits are not known, or the call that stopped short of them.
  const clang::Stmt* cause = nullptr;
  /// How far copying has moved unset bits from their place in `origin`.
  std::int64_t shift = 0;

  bool operator==(const Mark&) const = default;
};

/// A mark for each bit of one object.
class Bits {
 public:
  explicit Bits(Mark mark) : runs_{{0, mark}} {}

  void each(Range range, llvm::function_ref<void(Range, Mark)> visit) const;
  void change(Range range, llvm::function_ref<Mark(Mark)> changed);
  [[nodiscard]] Mark at(std::int64_t bit) const { return runs_[run_at(bit)].mark; }
  [[nodiscard]] Ranges where(Fill fill, Range range = every_bit) const;
  [[nodiscard]] bool has(Fill fill, Range range = every_bit) const;

 private:
  struct Run {
    std::int64_t begin;
    Mark mark;
  };

  [[nodiscard]] std::size_t run_at(std::int64_t bit) const;
  /// Returns the index of the run that now begins at `bit`.
  std::size_t split(std::int64_t bit);

  std::vector<Run> runs_;  // Each lasts until the next begins.
};

}  // namespace ebb::lint
