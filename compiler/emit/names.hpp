#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "model/module.hpp"

namespace ebb::compiler {

/// The C++ name of something that hosts can see. Different names stay different. A name that may be a macro is kept,
/// and the macro is hidden while the generated code is compiled.
std::string public_name(std::string_view name);
std::string namespace_name(std::string_view model);
/// Inside the model's.
std::string namespace_name(const Module& module);

/// Hands out names that differ from each other and from the outer pool's, and are not macros.
class NamePool {
 public:
  explicit NamePool(const NamePool* outer = nullptr) : outer_(outer) {}

  void reserve(std::string name) { taken_.insert(std::move(name)); }
  std::string take(std::string_view wanted);

  /// `release` makes the names taken since `mark` available again.
  [[nodiscard]] std::size_t mark() const { return order_.size(); }
  void release(std::size_t mark);

 private:
  [[nodiscard]] bool is_taken(const std::string& name) const;

  const NamePool* outer_;
  std::set<std::string> taken_;
  std::vector<std::string> order_;
};

}  // namespace ebb::compiler
