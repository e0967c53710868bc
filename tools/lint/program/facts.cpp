#include "lint/program/facts.hpp"

namespace ebb::lint {

Program::Program(const std::vector<Facts>& all_files) : files(all_files) {
  for (const Facts& file : files) {
    for (const auto& [function, role] : file.roles) roles_[function].insert(role);
  }
}

bool Program::has_role(const Facts& file, const std::string& function, Role role) const {
  if (const auto stated = roles_.find(function); stated != roles_.end()) return stated->second.contains(role);
  const auto likely = file.likely_roles.find(function);
  return likely != file.likely_roles.end() && likely->second == role;
}

}  // namespace ebb::lint
