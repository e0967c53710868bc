#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ebb::compiler {

/// The locals that can be named at one point of a function, as places in Function::locals.
class Scope {
 public:
  /// Hides any earlier local of that name.
  void add(std::string_view name, std::size_t local) {
    std::vector<std::size_t>& namesakes = by_name_[name];
    namesakes.push_back(local);
    entries_.emplace_back(name, &namesakes);
  }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  /// Forgets all but the first `count`.
  void keep(std::size_t count) {
    for (; entries_.size() > count; entries_.pop_back()) entries_.back().second->pop_back();
  }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const {
    const auto found = by_name_.find(name);
    if (found == by_name_.end() || found->second.empty()) return std::nullopt;
    return found->second.back();
  }
  void add_names_to(std::vector<std::string>& names) const {
    for (const auto& entry : entries_) names.emplace_back(entry.first);
  }

 private:
  /// The names lie in the source text.
  std::map<std::string_view, std::vector<std::size_t>> by_name_;
  /// Innermost last.
  std::vector<std::pair<std::string_view, std::vector<std::size_t>*>> entries_;
};

}  // namespace ebb::compiler
