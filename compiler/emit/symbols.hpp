#pragma once

#include <map>
#include <string>
#include <vector>

#include "emit/emit.hpp"
#include "emit/spelling.hpp"

namespace ebb::compiler {

/// The names of what a generated source file defines.
struct Symbols {
  explicit Symbols(const Analysed& analysed);

  /// Such as `{12, 5}`.
  [[nodiscard]] std::string site(Span span) const;

  const Analysed& input;
  const Model& model;
  Spelling spelling;
  NamePool pool;

  /// By entity.
  std::vector<std::string> entity_code;
  std::vector<std::string> timers_type;
  std::map<const Timer*, std::string> timer;
  /// By handler.
  std::vector<std::string> handler;
  /// By function, each as it is written where it is defined.
  std::vector<std::string> forward;
  std::vector<std::string> reverse;
  std::vector<std::string> stat;
};

}  // namespace ebb::compiler
