#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include <llvm/ADT/SmallVector.h>

namespace ebb::lint {

/// The end of an object whose size is not known. Sums of a few offsets below it cannot overflow.
inline constexpr std::int64_t unbounded = std::int64_t{1} << 56;

/// Half open.
struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] bool empty() const { return begin >= end; }
  [[nodiscard]] std::int64_t size() const { return end - begin; }
  [[nodiscard]] bool contains(Range other) const { return begin <= other.begin && other.end <= end; }
  Range operator&(Range other) const { return {std::max(begin, other.begin), std::min(end, other.end)}; }
  Range operator+(std::int64_t shift) const { return {begin + shift, end + shift}; }
  bool operator==(const Range&) const = default;
};

inline constexpr Range every_bit{0, unbounded};

/// A set of integers: the bits of an object, or the values that a variable may have.
class Ranges {
 public:
  static constexpr std::int64_t least = std::numeric_limits<std::int64_t>::min();
  static constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();

  Ranges() = default;
  Ranges(Range range) { add(range); }
  static Ranges all() { return Range{least, most}; }
  /// The greatest integer cannot be held, so its neighbour stands for it.
  static Ranges from_to(std::int64_t first, std::int64_t last);
  static Ranges only(std::int64_t value) { return from_to(value, value); }

  void add(Range range);
  Ranges operator~() const;
  Ranges operator|(const Ranges& other) const;
  Ranges operator&(const Ranges& other) const;
  Ranges operator-(const Ranges& other) const { return *this & ~other; }
  bool operator==(const Ranges&) const = default;

  [[nodiscard]] bool empty() const { return parts_.empty(); }
  [[nodiscard]] bool meets(const Ranges& other) const { return !(*this & other).empty(); }
  [[nodiscard]] bool contains(const Ranges& other) const { return (other - *this).empty(); }
  [[nodiscard]] std::uint64_t count() const;
  [[nodiscard]] const Range* begin() const { return parts_.begin(); }
  [[nodiscard]] const Range* end() const { return parts_.end(); }

 private:
  llvm::SmallVector<Range, 2> parts_;  // In order, with gaps between them.
};

}  // namespace ebb::lint
