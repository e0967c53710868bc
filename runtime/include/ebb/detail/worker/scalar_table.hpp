// A hash table from a scalar to a small value, for keyed timers: finding one costs one cache miss, where a tree costs
// several. It probes linearly, and closes the gap that erasing leaves, so every key is reached from its home without
// crossing an empty slot. Any change may move the values.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "ebb/detail/values/ordered_bits.hpp"

namespace ebb::detail {

template <Scalar Name, class Value>
class ScalarTable {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  Value* find(Name name) {
    if (size_ == 0) return nullptr;
    Entry& entry = slots_[slot_of(ordered_bits(name))];
    return entry.is_used ? &entry.value : nullptr;
  }
  [[nodiscard]] bool contains(Name name) const { return size_ != 0 && slots_[slot_of(ordered_bits(name))].is_used; }

  Value& operator[](Name name) {
    if (size_ >= slots_.size() / 4 * 3) resize(std::max(slots_min, 2 * slots_.size()));
    Entry& entry = slots_[slot_of(ordered_bits(name))];
    if (!entry.is_used) {
      entry = {Value{}, ordered_bits(name), true};
      ++size_;
    }
    return entry.value;
  }

  /// The name must be there.
  void erase(Name name) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t gap = slot_of(ordered_bits(name));
    for (std::size_t next = (gap + 1) & mask; slots_[next].is_used; next = (next + 1) & mask) {
      if (((next - home_of(slots_[next].bits)) & mask) < ((next - gap) & mask)) continue;
      slots_[gap] = slots_[next];
      gap = next;
    }
    slots_[gap].is_used = false;
    if (--size_ < slots_.size() / 16) resize(slots_.size() / 4);
  }

  /// Calls `visit(name, value)` in the order of the names.
  template <class Visit>
  void for_each(Visit visit) const {
    std::vector<std::pair<Bits, const Value*>> sorted;
    for (const Entry& entry : slots_) {
      if (entry.is_used) sorted.emplace_back(entry.bits, &entry.value);
    }
    std::sort(sorted.begin(), sorted.end());
    for (const auto& [bits, value] : sorted) visit(from_ordered_bits<Name>(bits), *value);
  }

 private:
  using Bits = BitsOf<Name>;
  static constexpr std::size_t slots_min = 4;

  struct Entry {
    Value value;
    Bits bits = 0;
    bool is_used = false;
  };

  // Multiplying alone would heap up keys of some strides.
  [[nodiscard]] std::size_t home_of(Bits bits) const {
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
    const std::uint64_t product = bits * golden;
    return (product ^ (product >> 32)) * golden >> (std::countl_zero(std::uint64_t{slots_.size()}) + 1);
  }

  /// Where it is, or would go.
  [[nodiscard]] std::size_t slot_of(Bits bits) const {
    std::size_t slot = home_of(bits);
    while (slots_[slot].is_used && slots_[slot].bits != bits) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  [[gnu::noinline]] void resize(std::size_t slots) {
    for (const Entry& entry : std::exchange(slots_, std::vector<Entry>(slots))) {
      if (entry.is_used) slots_[slot_of(entry.bits)] = entry;
    }
  }

  std::vector<Entry> slots_;
  std::size_t size_ = 0;
};

}  // namespace ebb::detail
