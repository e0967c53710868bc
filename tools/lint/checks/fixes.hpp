// Where unset bytes begin, and how to clear them there.
#pragma once

#include "lint/checks/source.hpp"

namespace ebb::lint {

Note note_on_origin(const Object& origin, const Source& source);
/// Edits that zero the object as it is made, and change nothing that was defined before. None if that is not certain.
std::vector<Edit> clearing_for(const Object& origin, const Source& source);

}  // namespace ebb::lint
