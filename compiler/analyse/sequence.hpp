#pragma once

#include "model/model.hpp"

namespace ebb::compiler {

/// Rewrites every function so that it means the same in whatever order a C++ compiler evaluates operands, by moving
/// operands into temporaries. Afterwards:
///
///  - no expression holds a statement, and a block holds statements alone;
///  - whatever changes a place or a timer is a statement, or the whole value of a `let`;
///  - of one node's operands, at most one can fault, draw or call;
///  - no argument refers to something that its call changes;
///  - the indices and keys of a change to the owner can be evaluated again after it.
void sequence(Model& model);

/// Whether the node itself changes a place or a timer.
bool is_change(const Node& node, const Model& model);

/// Whether reaching the place takes a lookup, which may fault.
bool has_lookup(const Node& place);

/// Whether it is all or part of a constant, parameter, input or top-level `let`.
bool never_changes(const Node& place);

}  // namespace ebb::compiler
