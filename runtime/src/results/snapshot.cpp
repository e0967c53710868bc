#include "results/snapshot.hpp"

#include <algorithm>
#include <cstring>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/worker/timers.hpp"

namespace ebb::detail {

namespace {

/// A timer without a key is held as a list of at most one Deadline, which means nothing to its user.
Difference readable(Difference timer, bool has_key) {
  if (has_key) return timer;
  if (!timer.path.empty()) return {timer.path.substr(std::strlen("[0]")), timer.left, timer.right};
  return {"", timer.left == "[]" ? "not pending" : "pending", timer.right == "[]" ? "not pending" : "pending"};
}

}  // namespace

std::span<const HandlerInfo> handlers_of(const ModelInfo& model, std::uint32_t type) {
  const auto found = std::ranges::equal_range(model.handlers, type, {}, &HandlerInfo::type);
  return {found.begin(), found.end()};
}

void append_snapshot(Tape<std::byte>& bytes, const World& world, std::uint32_t type, std::uint32_t entity) {
  const EntityArray& array = world.types[type];
  const std::uint32_t index = entity - array.first;
  world.model.entities[type].serialise_state(array.slot(index), bytes);
  for (const HandlerInfo& handler : handlers_of(world.model, type)) {
    if (handler.is_timer()) handler.serialise_timers(array.slot(index), bytes, world.event_width != stamped);
  }
  append_serialised(bytes, array.random(index).position);
}

std::optional<Difference> compare_snapshots(const ModelInfo& model, std::uint32_t type, const std::byte* left,
                                            const std::byte* right, Rounding rounding) {
  ByteReader ours{left};
  ByteReader theirs{right};
  const auto named = [](const std::string& name, Difference difference) {
    difference.path.insert(0, name);
    return difference;
  };
  if (const auto found = first_difference(model.entities[type].state_type(), ours, theirs, rounding))
    return named("state ", {found->path.substr(1), found->left, found->right});
  for (const HandlerInfo& handler : handlers_of(model, type)) {
    if (!handler.is_timer()) continue;
    const bool has_key = handler.payload_type != type_info<NoKey>;
    const TypeInfo armed{.kind = has_key ? TypeInfo::Kind::map : TypeInfo::Kind::sequence,
                         .key = handler.payload_type,
                         .element = type_info<Deadline>};
    if (const auto found = first_difference(armed, ours, theirs, rounding))
      return named(std::string("timer ") + handler.name, readable(*found, has_key));
  }
  if (const auto found = first_difference(type_info<std::uint64_t>(), ours, theirs))
    return named("the position of the random stream", *found);
  return std::nullopt;
}

}  // namespace ebb::detail
