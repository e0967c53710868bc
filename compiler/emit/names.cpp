#include "emit/names.hpp"

#include <fmt/core.h>

#include "emit/reserved_names.hpp"

namespace ebb::compiler {

std::string public_name(std::string_view name) {
  if (is_reserved(name)) return fmt::format("{}_", name);
  // A leading underscore belongs to the C++ implementation. The other two would meet another name's new form.
  const bool is_odd = name.starts_with('_') || name.ends_with("_u_") ||
                      (name.ends_with('_') && is_reserved(name.substr(0, name.size() - 1)));
  return is_odd ? fmt::format("u{}_u_", name) : std::string(name);
}

std::string namespace_name(std::string_view model) {
  const std::string name = public_name(model);
  return is_global_name(name) ? name + "_" : name;
}

std::string namespace_name(const Module& module) {
  return (module.is_standard ? "stdlib::" : "") + public_name(module.name);
}

bool NamePool::is_taken(const std::string& name) const {
  return taken_.contains(name) || (outer_ != nullptr && outer_->is_taken(name));
}

std::string NamePool::take(std::string_view wanted) {
  const std::string stem = wanted == "_" ? "unused" : public_name(as_word(wanted));
  std::string name;
  // Numbering from the count in use finds a free name at once, however many temporaries there are.
  for (std::size_t tries = 0; name.empty() || is_taken(name); ++tries) {
    name = tries == 0 ? stem : fmt::format("{}{}", stem, tries < 20 ? tries + 1 : order_.size() + tries);
    if (may_be_macro(name) || is_reserved(name)) name += '_';
  }
  taken_.insert(name);
  return order_.emplace_back(name);
}

void NamePool::release(std::size_t mark) {
  for (; order_.size() > mark; order_.pop_back()) taken_.erase(order_.back());
}

}  // namespace ebb::compiler
