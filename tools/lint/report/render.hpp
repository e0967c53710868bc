#pragma once

#include "lint/report/files.hpp"

namespace ebb::lint {

/// As a compiler would: `file:line:column: warning: text [name]`, with source lines and notes.
std::string render_text(const std::vector<Finding>& findings, Files& files, bool colour);
/// One array, in the shape that `ebb check` gives.
std::string render_json(const std::vector<Finding>& findings, Files& files);
/// SARIF 2.1.0.
std::string render_sarif(const std::vector<Finding>& findings, Files& files);

}  // namespace ebb::lint
