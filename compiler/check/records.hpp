#pragma once

#include "diagnostics/diagnostics.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

inline constexpr std::size_t type_depth_max = 64;

/// Orders and measures the records, all of which have their fields. It rejects those that contain themselves, and
/// those too large or deep for a C++ compiler or a stack.
void lay_out_records(Model& model, Diagnostics& diagnostics);

}  // namespace ebb::compiler
