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

  /// Such as `{12, 5}`. A fault in the standard library is blamed on the `caller`, which its functions are told.
  [[nodiscard]] std::string site(Span span) const;
  [[nodiscard]] bool is_standard(Span span) const;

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
  std::vector<std::string> shared;
  /// By function: false for those of the host, and those of the standard library that the model never calls.
  std::vector<bool> is_defined;
};

}  // namespace ebb::compiler
