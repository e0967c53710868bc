#pragma once

#include <cstddef>
#include <cstdint>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {

struct NoTimers {};

/// Core state that the runtime keeps for an entity with non-core state. It is no part of the digest.
struct Approximation {
  /// Of the entity's last event.
  double last_time = 0;
  bool is_forbidden = false;
};
struct NoApproximation {};

/// All that belongs to one entity. The library relies on `random` being first and `state` following it directly.
template <class State, class Timers = NoTimers, class Extra = NoApproximation>
struct Slot {
  static_assert(alignof(State) <= sizeof(RandomStream));

  RandomStream random;
  State state;
  [[no_unique_address]] Timers timers;
  [[no_unique_address]] Extra approximation;
};

/// The entities of one type. Workers own them in blocks of 2^block_shift.
struct EntityArray {
  /// Where instance 0 would lie. Only those that this rank holds exist.
  std::byte* slots = nullptr;
  const std::uint16_t* block_owners = nullptr;
  std::size_t slot_size = 0;
  /// The number of instance 0 among all entities.
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  std::uint32_t block_shift = 0;
  std::uint32_t held_first = 0;
  std::uint32_t held_end = 0;

  [[nodiscard]] std::uint32_t held() const { return held_end - held_first; }
  [[nodiscard]] bool holds(std::uint32_t index) const { return index - held_first < held(); }
  [[nodiscard]] std::uint32_t blocks(std::uint32_t shift) const { return count == 0 ? 0 : ((count - 1) >> shift) + 1; }
  [[nodiscard]] std::byte* slot(std::uint32_t index) const { return slots + index * slot_size; }
  [[nodiscard]] RandomStream& random(std::uint32_t index) const {
    return *reinterpret_cast<RandomStream*>(slot(index));
  }
  [[nodiscard]] const void* state(std::uint32_t index) const { return slot(index) + sizeof(RandomStream); }
  /// A worker, or after those the rank that holds it.
  [[nodiscard]] unsigned owner(std::uint32_t index) const { return block_owners[index >> block_shift]; }
};

}  // namespace ebb::detail
