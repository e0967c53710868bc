// What each function must journal, and how its reverse undoes it.
//
// Sends, output and random draws need no plan: the runtime cancels the first two and restores the stream's counter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/model.hpp"

namespace ebb::compiler {

/// A statement that needs undoing if it ran.
struct Step {
  enum class Method : std::uint8_t {
    restore,    ///< An assignment, whose old value is saved.
    invert,     ///< An assignment, undone by the opposite operation.
    container,  ///< A built-in method, undone by its twin in the runtime.
    timer,
    call,  ///< Undone by the function's own reverse.
    loop,
  };

  Method method;
  const Node* forward;
  /// `forward` with only the operands that undoing needs, each recomputed or one of the plan's `locals`.
  Node reverse = {};
  /// The operands that cannot be recomputed. They are saved after the step, and read into consecutive locals.
  std::vector<const Node*> saved = {};
  std::size_t first_local = 0;
  /// Of one pass of a loop.
  std::vector<Step> steps = {};
  /// It changes non-core state, so under approximate rollback it is no step.
  bool is_noncore = false;
};

struct UndoPlan {
  /// Saved once on entry, after which writing them is no step, here or in any function of the entity.
  std::vector<const Node*> saved_on_entry;
  std::vector<Step> steps;
  /// Those of the reverse code: a handler's payload, then the saved operands.
  std::vector<Local> locals;
  bool uses_journal = false;
};

/// One for each function. The model has been sequenced, and the plans point into it.
std::vector<UndoPlan> plan_undo(const Model& model);

}  // namespace ebb::compiler
