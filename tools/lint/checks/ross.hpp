// The two sides of a message that is judged by its fields. They are matched once every file has been read.
#pragma once

#include "lint/checks/source.hpp"

namespace ebb::lint {

/// Needs the roles.
void find_receivers(Functions& functions, const Source& source, Facts& facts);
void add_messages(const Analysis& analysis, const Source& source, Facts& facts);

}  // namespace ebb::lint
