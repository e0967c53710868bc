#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "analyse/leaks.hpp"
#include "analyse/lookahead.hpp"
#include "analyse/undo_plan.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

struct CppFiles {
  std::string header;
  std::string source;
};

/// What the emitter works from. The model has been sequenced, and every user error has been reported.
struct Analysed {
  const Model& model;
  const std::vector<UndoPlan>& plans;
  /// By entity.
  const std::vector<std::vector<Leak>>& leaks;
  const Lookahead& lookahead;
  const Sources& sources;
};

/// The source includes the header as `header_name`.
CppFiles emit(const Analysed& input, std::string_view header_name);

/// For `ebb explain`: the payloads' bytes, and what each handler saves and inverts.
std::string explain(const Analysed& input);

std::string emit_header(const Analysed& input);

}  // namespace ebb::compiler
