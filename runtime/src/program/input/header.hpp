#pragma once

#include <span>

#include "ebb/detail/program/params.hpp"
#include "program/input/records.hpp"

namespace ebb::detail {

struct Header {
  /// Ready to read the first row.
  Records rows;
  std::vector<std::string> names;
  /// The field that holds each of the input's columns.
  std::vector<std::size_t> positions;
};

/// The first line that names every column, and the separator with which it does. Throws UsageError.
Header find_header(std::string_view text, std::span<const Column> columns, const std::string& path);

/// In lower case, and without the spaces, hyphens and underscores that join words.
std::string folded_name(std::string_view name);

}  // namespace ebb::detail
