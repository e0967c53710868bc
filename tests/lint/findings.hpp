#pragma once

#include <set>

#include <fmt/core.h>
#include <llvm/Support/JSON.h>

#include "tools/workspace.hpp"

namespace ebb::test {

/// A workspace in which `engines.h` can be included.
class Lint : public Workspace {
 protected:
  Lint() { succeed(R"(cp "$EXAMPLES/../tests/lint/cases/engines.h" .)"); }

  static llvm::json::Value parsed(const std::string& text) {
    auto value = llvm::json::parse(text);
    if (!value) throw std::runtime_error(llvm::toString(value.takeError()) + " in: " + text);
    return *value;
  }

  /// Each is "LINE NAME".
  [[nodiscard]] std::set<std::string> findings(const std::string& arguments) const {
    const llvm::json::Value all = parsed(run("ebb lint --format=json " + arguments).out);
    std::set<std::string> found;
    for (const llvm::json::Value& finding : *all.getAsArray()) {
      const llvm::json::Object& fields = *finding.getAsObject();
      found.insert(fmt::format("{} {}", fields.getInteger("line").value_or(0), fields.getString("name")->str()));
    }
    return found;
  }
};

}  // namespace ebb::test
