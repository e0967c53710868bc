// All of one entity that an event can change, as bytes: its state, its armed timers and its random stream's position.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "ebb/detail/memory/tape.hpp"
#include "engine/world.hpp"
#include "values/json.hpp"

namespace ebb::detail {

void append_snapshot(Tape<std::byte>& bytes, const World& world, std::uint32_t type, std::uint32_t entity);

/// Its path is a phrase, such as `state line[2].arrived` or `timer done`.
std::optional<Difference> compare_snapshots(const ModelInfo& model, std::uint32_t type, const std::byte* left,
                                            const std::byte* right, Rounding rounding = Rounding::counts);

std::span<const HandlerInfo> handlers_of(const ModelInfo& model, std::uint32_t type);

}  // namespace ebb::detail
