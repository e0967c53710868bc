#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>

#include "ebb/detail/worker/worker.hpp"
#include "engine/world.hpp"

namespace ebb::detail {

/// Calls `use` with the width of the simulation's events as a compile-time constant.
template <class Use>
auto with_width(const World& world, Use use) {
#define EBB_TRY_WIDTH(words) \
  if (world.event_width == (words)) return use(std::integral_constant<std::size_t, words>{});
  EBB_FOR_EACH_WIDTH(EBB_TRY_WIDTH)
#undef EBB_TRY_WIDTH
  invariant_broken("the library was not built for this payload width");
}

inline std::unique_ptr<WorkerBase> make_worker(World& world, unsigned number) {
  return with_width(
      world, [&](auto words) -> std::unique_ptr<WorkerBase> { return std::make_unique<Worker<words>>(world, number); });
}

}  // namespace ebb::detail
