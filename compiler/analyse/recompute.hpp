#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>

#include "model/model.hpp"

namespace ebb::compiler {

/// Finds the values that a reverse handler can work out again instead of reading them from the journal.
class Recomputer {
 public:
  /// `unstable` holds the owner's places that may change while the event runs.
  Recomputer(const Function& function, const std::set<Path>& unstable);

  /// An expression with the same value in the reverse code, if there is a short one. It names no local but a payload.
  [[nodiscard]] std::optional<Node> recompute(const Node& expression) const;

 private:
  bool substitute(Node& node, int& budget, bool is_selected_from) const;

  const Function& function_;
  const std::set<Path>& unstable_;
  std::map<std::size_t, const Node*> immutable_values_;
};

}  // namespace ebb::compiler
