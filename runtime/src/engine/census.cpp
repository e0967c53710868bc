#include "engine/census.hpp"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

namespace ebb::detail {
namespace {

struct Use {
  std::uint64_t bytes = 0;
  std::string text;

  bool operator<(const Use& other) const { return bytes < other.bytes; }
};

Use use_by_events(const World& world, const HandlerInfo& handler, const Population& waiting) {
  return {waiting.bytes, fmt::format("{} pending {} '{}' for {} take {}", grouped(waiting.count),
                                     handler.is_timer() ? "timers" : "events", handler.name,
                                     world.model.entities[handler.type].name, bytes_text(waiting.bytes))};
}

Use use_by_state(const World& world, std::size_t type) {
  const EntityArray& array = world.types[type];
  const EntityInfo& info = world.model.entities[type];
  std::uint64_t total = 0;
  std::uint64_t most = 0;
  std::uint32_t largest = 0;
  for (std::uint32_t index = array.held_first; index < array.held_end; ++index) {
    const std::uint64_t bytes = info.footprint(array.slot(index));
    total += bytes;
    if (bytes > most) largest = index;
    most = std::max(most, bytes);
  }
  std::string text = fmt::format("the state of {} takes {}", info.name, bytes_text(total));
  if (array.held() > 1 && most > total / array.held() * 3 / 2)
    text += fmt::format(", and the largest, {}, takes {}", world.entity_name(array.first + largest), bytes_text(most));
  return {total, text};
}

}  // namespace

std::string largest_use(const World& world, std::span<const std::unique_ptr<WorkerBase>> workers) {
  std::vector<Population> waiting(world.model.handlers.size());
  for (const auto& worker : workers) worker->count_events(waiting);
  Use largest{std::uint64_t{64} << 10, ""};
  for (std::size_t id = 0; id < waiting.size(); ++id)
    largest = std::max(largest, use_by_events(world, world.model.handlers[id], waiting[id]));
  for (std::size_t type = 0; type < world.types.size(); ++type) largest = std::max(largest, use_by_state(world, type));
  return largest.text;
}

}  // namespace ebb::detail
