// Copies of an entity's parts, for checkpoints.
#pragma once

#include <cstddef>
#include <type_traits>

#include "ebb/detail/model/info.hpp"
#include "ebb/detail/values/footprint.hpp"
#include "ebb/detail/worker/slot.hpp"
#include "ebb/values/state.hpp"

namespace ebb::detail {

/// Of the fields of `state` that belong to `Part`, which is its own type or a base.
template <class Part, class State>
std::size_t footprint_of_part(const State& state) {
  std::size_t bytes = 0;
  Schema<State>::fields([&](const char* name, auto member) {
    if (std::is_same_v<Part, State> || is_noncore<State>(name) == std::is_same_v<Part, NonCoreState<State>>)
      bytes += detail::footprint(state.*member);
  });
  return bytes;
}

/// `Part` is the entity's type or its CoreState. All of the slot outside the state goes with it.
template <class Self, class Part>
constexpr Copier checkpoint_copier() {
  using Saved = Slot<Part, decltype(Self::timers), decltype(Self::approximation)>;
  return {[](const std::byte* slot) {
            const auto& self = *reinterpret_cast<const Self*>(slot);
            return erased_copy(Saved{self.random, self.state, self.timers, self.approximation});
          },
          [](std::byte* slot, const void* copy) {
            auto& self = *reinterpret_cast<Self*>(slot);
            const auto& saved = *static_cast<const Saved*>(copy);
            self.random = saved.random;
            static_cast<Part&>(self.state) = saved.state;
            self.timers = saved.timers;
            self.approximation = saved.approximation;
          },
          [](const std::byte* slot) {
            const auto& self = *reinterpret_cast<const Self*>(slot);
            return sizeof(Self) - sizeof(self.state) + footprint_of_part<Part>(self.state);
          }};
}

/// Loading null drops the state.
template <class Self, class Part>
constexpr Copier noncore_copier() {
  return {[](const std::byte* slot) { return erased_copy<const Part&>(reinterpret_cast<const Self*>(slot)->state); },
          [](std::byte* slot, const void* copy) {
            static_cast<Part&>(reinterpret_cast<Self*>(slot)->state) =
                copy != nullptr ? *static_cast<const Part*>(copy) : Part{};
          },
          [](const std::byte* slot) { return footprint_of_part<Part>(reinterpret_cast<const Self*>(slot)->state); }};
}

}  // namespace ebb::detail
