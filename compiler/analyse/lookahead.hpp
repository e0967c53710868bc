#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "analyse/bounds.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// The ways from one entity type to one other, or to its own other instances.
struct Channel {
  struct Send {
    Span span;
    Bounds::Id delay;
  };

  const Entity* from;
  const Entity* to;
  /// Those that a handler can reach, unless they are plainly to `self`.
  std::vector<Send> sends = {};
  /// Their delays are known once `init` has run.
  std::vector<Span> subscriptions = {};
  /// Places in Model::lookaheads.
  std::vector<std::size_t> declarations = {};
};

struct Lookahead {
  [[nodiscard]] std::optional<std::size_t> channel(const Entity* from, const Entity* to) const;

  /// By sender, then receiver.
  std::vector<Channel> channels;
  Bounds bounds;
  /// The first `stop` that a handler can reach.
  std::optional<Span> stop;
};

/// Bounds each send's delay, by interval arithmetic through the functions that handlers call. State, payloads and
/// variables that change can hold any value of their types. The model must not have been sequenced.
Lookahead infer_lookahead(const Model& model);

}  // namespace ebb::compiler
