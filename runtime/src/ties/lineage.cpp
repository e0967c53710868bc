#include "ties/lineage.hpp"

#include <algorithm>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/language/random.hpp"

namespace ebb::detail {

Lineage::Lineage(const Lineage* parent, std::uint64_t value)
    : parent_(parent),
      jump_(parent),
      hash_(RandomStream::mix(hash_of(parent) + (value + 1) * RandomStream::increment)),
      value_(value & ((std::uint64_t{1} << value_bits) - 1)),
      depth_((depth_of(parent) + 1) & (~std::uint64_t{0} >> value_bits)) {
  static_assert(KeyLayout::steps_max <= ~std::uint64_t{0} >> value_bits);
  if (parent == nullptr || parent->jump_ == nullptr) return;
  const Lineage* far = parent->jump_->jump_;
  if (depth_of(parent) - depth_of(parent->jump_) == depth_of(parent->jump_) - depth_of(far)) jump_ = far;
}

const Lineage* Lineage::ancestor(const Lineage* node, std::uint64_t depth) {
  while (depth_of(node) > depth) node = depth_of(node->jump_) >= depth ? node->jump_ : node->parent_;
  return node;
}

std::strong_ordering Lineage::compare(const Lineage* a, const Lineage* b) {
  const std::strong_ordering by_length = depth_of(a) <=> depth_of(b);
  const std::uint64_t depth = std::min(depth_of(a), depth_of(b));
  if (depth == 0) return by_length;
  a = ancestor(a, depth);
  b = ancestor(b, depth);
  if (a->hash_ == b->hash_) return by_length;
  // Nodes of one depth jump equally far.
  while (hash_of(a->parent_) != hash_of(b->parent_)) {
    const bool can_jump = hash_of(a->jump_) != hash_of(b->jump_);
    a = can_jump ? a->jump_ : a->parent_;
    b = can_jump ? b->jump_ : b->parent_;
  }
  return std::uint64_t{a->value_} <=> std::uint64_t{b->value_};
}

}  // namespace ebb::detail
