#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>

#include "ebb/detail/worker/worker.hpp"
#include "engine/world.hpp"

namespace ebb::detail {

/// Calls `use` with the model's payload width as a compile-time constant.
template <class Use>
auto with_width(const ModelInfo& model, Use use) {
#define EBB_TRY_WIDTH(words) \
  if (model.payload_words == (words)) return use(std::integral_constant<std::size_t, words>{});
  EBB_FOR_EACH_WIDTH(EBB_TRY_WIDTH)
#undef EBB_TRY_WIDTH
  invariant_broken("the library was not built for this payload width");
}

inline std::unique_ptr<WorkerBase> make_worker(World& world, unsigned number) {
  return with_width(world.model, [&](auto words) -> std::unique_ptr<WorkerBase> {
    return std::make_unique<Worker<words>>(world, number);
  });
}

}  // namespace ebb::detail
