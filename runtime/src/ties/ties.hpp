#pragma once

#include "ebb/options.hpp"

namespace ebb::detail {

/// Whether the order draws values from the tie seed.
constexpr bool is_seeded(Ties ties) { return ties == Ties::random || ties == Ties::additive; }

constexpr bool needs_stamps(Ties ties) { return is_seeded(ties) || ties == Ties::sender; }

}  // namespace ebb::detail
