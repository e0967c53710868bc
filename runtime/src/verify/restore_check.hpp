#pragma once

#include <memory>

#include "engine/protocol.hpp"

namespace ebb::detail {

/// `restore` has rebuilt something other than what was dropped. That is allowed, but decides what else can be checked.
class InexactRestore : public Error {
 public:
  using Error::Error;
};

/// A sequential run that drops and restores an entity's non-core state after `init` and each of its events, wherever
/// the model allows that. It throws InexactRestore at the first difference, and Mismatch if `restore` faults.
std::unique_ptr<Protocol> make_restore_check(const Crew& crew);

}  // namespace ebb::detail
