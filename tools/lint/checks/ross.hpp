// The two sides of a message that is judged by its fields. They are matched once every file has been read.
#pragma once

#include "lint/checks/source.hpp"

namespace ebb::lint {

/// Needs the roles.
void find_receivers(Functions& functions, const Source& source, Facts& facts);
/// Returns whether the analysed function's callers could add to what is known of its messages.
bool add_messages(const Analysis& analysis, const Source& source, Facts& facts);

}  // namespace ebb::lint
