// What the emitter makes of the inferred lookahead.
#pragma once

#include "emit/emit.hpp"
#include "emit/symbols.hpp"
#include "emit/writer.hpp"

namespace ebb::compiler {

/// Defines `Code::bound_delays`, which finishes the inference once the parameters are known.
void write_delay_bounds(Writer& out, const Symbols& symbols);

/// For `ebb explain`.
void explain_lookahead(Writer& out, const Analysed& input);

}  // namespace ebb::compiler
