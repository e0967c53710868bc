#pragma once

#include "lint/checks/source.hpp"

namespace ebb::lint {

/// Lists, for each function, the shared state that it changes and the functions that it calls.
void find_effects(Functions& functions, const Source& source, Facts& facts);

}  // namespace ebb::lint
