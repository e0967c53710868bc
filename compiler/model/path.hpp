#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "model/node.hpp"

namespace ebb::compiler {

/// A place as far as the compiler can tell places apart: a variable, then fields and unknown elements.
struct Path {
  static constexpr std::size_t owner = ~std::size_t{0};
  static constexpr std::size_t any_element = ~std::size_t{0};

  /// A local's number, or `owner`.
  std::size_t root = owner;
  std::vector<std::size_t> steps;

  [[nodiscard]] bool overlaps(const Path& other) const {
    const auto [mine, theirs] = std::mismatch(steps.begin(), steps.end(), other.steps.begin(), other.steps.end());
    return root == other.root && (mine == steps.end() || theirs == other.steps.end());
  }
  [[nodiscard]] bool overlaps_any(const auto& others) const {
    return std::any_of(others.begin(), others.end(), [&](const Path& other) { return overlaps(other); });
  }

  bool operator==(const Path&) const = default;
  bool operator<(const Path& other) const { return root != other.root ? root < other.root : steps < other.steps; }
};

/// Empty unless the node is part of a local or of the owner.
inline std::optional<Path> path_of(const Node& node) {
  if (node.is(NodeKind::owner)) return Path{};
  if (node.is(NodeKind::local)) return Path{node.id, {}};
  if (!node.is(NodeKind::field) && !node.is(NodeKind::element)) return std::nullopt;
  std::optional<Path> path = path_of(node[0]);
  if (path) path->steps.push_back(node.is(NodeKind::field) ? node.id : Path::any_element);
  return path;
}

}  // namespace ebb::compiler
