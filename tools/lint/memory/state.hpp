// What is known along one path, or along several that agree on which bits are unset.
//
// A warning needs an unset bit, so one rule keeps warnings true: whenever a pointer to a tracked object is lost sight
// of, the object's unset bits become unknown.
#pragma once

#include <memory>
#include <vector>

#include <llvm/ADT/ArrayRef.h>

#include "lint/memory/bits.hpp"

namespace ebb::lint {

/// A branch that could have gone either way.
struct Decision {
  const Decision* previous;
  std::size_t depth;
  const clang::Stmt* condition;
  /// The `case` that was chosen, or the `switch` itself if none was, or a loop over a range.
  const clang::Stmt* label;
  bool taken;
};

const Decision* common_part(const Decision* a, const Decision* b);

/// A scalar whose value is known, if only as a symbol.
struct Cell {
  ObjectId object;
  Range range;
  Value value;
};

struct Fact {
  Symbol symbol;
  Ranges values;
};

class State {
 public:
  /// Begins the object's life again, with every bit marked alike.
  void create(ObjectId object, Mark mark);
  void destroy(ObjectId object);
  /// For a site that allocates again: what pointed to its last object now points to one that is not known.
  void forget_pointers_to(ObjectId object);
  [[nodiscard]] const Bits& bits(ObjectId object) const;
  [[nodiscard]] std::shared_ptr<const Bits> shared_bits(ObjectId object) const;

  [[nodiscard]] const Value* cell(const Pointer& at, std::int64_t width) const;
  [[nodiscard]] llvm::ArrayRef<Cell> cells(ObjectId object) const;
  /// Notes a value without changing any bit.
  void remember(const Pointer& at, std::int64_t width, const Value& value);
  /// A symbol for the object's whole contents, which is forgotten when any of them may have changed.
  Value version(ObjectId object, const Value& if_none);
  void store(const Pointer& at, std::int64_t width, const Value& value, Mark mark);
  void fill(const Pointer& at, std::int64_t width, Mark mark);
  /// Some of these bits may have been written.
  void guess(const Pointer& at, std::int64_t width, const clang::Stmt* cause);
  enum class Copy : std::uint8_t {
    all_bits,
    /// The source is a stand-in for the target, which keeps whatever the source left unset.
    set_bits,
  };
  void copy(const Pointer& to, const Pointer& from, std::int64_t width, Copy how, const clang::Stmt* cause);
  /// Changes marks, but no value.
  void mark(ObjectId object, Range range, llvm::function_ref<Mark(Mark)> changed);

  /// Unseen code may write through this value, now or later.
  void escape(const Value& value, const clang::Stmt* cause);
  /// The same for the pointers that are stored at `at`.
  void escape_contents(const Pointer& at, std::int64_t width, const clang::Stmt* cause);
  /// Unseen code may change globals. A symbol read from one is kept, since most are settings.
  void escape_globals(const clang::Stmt* cause);

  /// The values of expressions that their parents have not used yet.
  void hold(const clang::Stmt* expression, const Value& value);
  [[nodiscard]] const Value* held(const clang::Stmt* expression) const;
  void release(const clang::Stmt* expression);

  [[nodiscard]] Ranges possible(Symbol symbol) const;
  /// Returns false if the path is impossible.
  bool assume(Symbol symbol, const Ranges& values);
  [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }

  /// Drops the objects that nothing names or points to, so that they do not keep paths apart.
  void collect_garbage();
  /// Whether the two have the same unset bits, the same pointers to tracked objects, and no clashing operands.
  [[nodiscard]] bool has_shape_of(const State& other) const;
  /// Whether a merged state would stand for these two and for no other path.
  [[nodiscard]] bool merges_exactly_with(const State& other) const;
  /// Returns whether anything was forgotten.
  bool merge(const State& other);
  void share_guesses(const State& other);
  /// Forgets the counters and cursors that have moved since `earlier`.
  void widen(const State& earlier);

  const Decision* path = nullptr;
  /// It left a loop whose count was known but too long to follow, so it may not be a real path.
  bool hazy = false;

 private:
  struct Contents {
    ObjectId object;
    std::shared_ptr<Bits> bits;
  };
  struct Held {
    const clang::Stmt* expression;
    Value value;
  };

  [[nodiscard]] const Contents* contents(ObjectId object) const;
  Bits& writable(ObjectId object);
  /// Returns the pointers that were among them.
  llvm::SmallVector<Value, 1> erase_cells(ObjectId object, Range range);
  [[nodiscard]] bool shape_is_in(const State& other) const;
  bool merge_bits(const State& other);

  // Each is in order of its first member.
  std::vector<Contents> contents_;
  std::vector<Cell> cells_;
  std::vector<Fact> facts_;
  std::vector<Held> held_;
};

/// Merges the states that meet at one place, as far as that keeps what matters, and down to a fixed number.
void coalesce(std::vector<State>& states);
/// Merges all that have the same shape.
void merge_variants(std::vector<State>& states);

}  // namespace ebb::lint
