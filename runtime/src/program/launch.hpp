#pragma once

#include <string>

#include "ebb/options.hpp"
#include "ranks/link.hpp"

namespace ebb::detail {

/// Whether this is the process that prints and writes files.
inline bool is_spokesman(const Harness& harness) { return !harness.link || harness.link->rank() == 0; }

/// Lines about a launch under MPI that will work, but hardly as its user meant.
std::string launch_notes(const Options& options, const Harness& harness);

}  // namespace ebb::detail
