// The sequences of values that `--ties random` compares, after the first value of each.
//
// A zero-delay event's sequence extends its sender's, so it is one node that points to the sender's, and a chain takes
// linear memory. Each node also points to a far ancestor, as in Myers's random-access stacks (1983), so comparing takes
// time logarithmic in the depth. Nodes never change, and any thread may read them.
#pragma once

#include <compare>
#include <cstdint>

namespace ebb::detail {

/// Null is the empty sequence.
class Lineage {
 public:
  static constexpr unsigned value_bits = 44;

  Lineage(const Lineage* parent, std::uint64_t value);

  [[nodiscard]] const Lineage* parent() const { return parent_; }
  [[nodiscard]] std::uint64_t value() const { return value_; }

  /// Lexicographic, with a prefix first.
  static std::strong_ordering compare(const Lineage* a, const Lineage* b);

 private:
  static std::uint64_t depth_of(const Lineage* node) { return node != nullptr ? node->depth_ : 0; }
  static std::uint64_t hash_of(const Lineage* node) { return node != nullptr ? node->hash_ : 0; }
  static const Lineage* ancestor(const Lineage* node, std::uint64_t depth);

  const Lineage* parent_;
  const Lineage* jump_;
  /// Of the whole sequence. An event that is run again makes new nodes, so addresses cannot tell which are equal.
  std::uint64_t hash_;
  std::uint64_t value_ : value_bits;
  std::uint64_t depth_ : 64 - value_bits;
};

}  // namespace ebb::detail
