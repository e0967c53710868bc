#pragma once

#include <span>
#include <string>
#include <vector>

#include "emit/symbols.hpp"

namespace ebb::compiler {

/// Writes the expressions of one C++ function, and names its locals. Every expression has exactly its Ebb type.
class ExpressionWriter {
 public:
  ExpressionWriter(const Symbols& symbols, const Function& function, std::span<const Local> locals);

  const std::string& declare(std::size_t local);
  NamePool& names() { return pool_; }

  [[nodiscard]] std::string value(const Node& node) const { return text(node, true); }
  /// Where the C++ type is already settled, so that an integer can be written bare.
  [[nodiscard]] std::string argument(const Node& node) const { return text(node, false); }
  /// An argument that will be kept, so that what it allocates is counted first.
  [[nodiscard]] std::string copy(const Node& node) const;
  /// `left op right`, where `left` is already text that needs no brackets.
  [[nodiscard]] std::string operation(const Node& node, const Type& type, const std::string& left,
                                      const Node& right) const;
  /// A call or a change to a container. `journal` and `receiver` may be empty if it needs none, or the usual one.
  [[nodiscard]] std::string invocation(const Node& node, const std::string& journal,
                                       const std::string& receiver = "") const;
  /// The site, pattern and values of a `format` or `print`.
  [[nodiscard]] std::string format_arguments(const Node& node) const;
  /// The timer's storage, then its key.
  [[nodiscard]] std::string timer_arguments(const Node& node) const;
  [[nodiscard]] const std::string& timer_handler(const Node& node) const;

 private:
  [[nodiscard]] std::string text(const Node& node, bool typed) const;
  [[nodiscard]] std::string operand(const Node& node, Operator parent, bool is_left, bool typed = true) const;
  [[nodiscard]] std::string unary(const Node& node) const;
  [[nodiscard]] std::string binary(const Node& node) const;
  [[nodiscard]] std::string cast(const Node& node) const;
  [[nodiscard]] std::string builtin(const Node& node, const std::string& journal, const std::string& receiver) const;

  const Symbols& symbols_;
  const Spelling& spelling_;
  const Function& function_;
  std::span<const Local> locals_;
  std::vector<std::string> local_names_;
  NamePool pool_;
};

}  // namespace ebb::compiler
