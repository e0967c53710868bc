#pragma once

#include <string>

namespace ebb::detail {

/// A file's text as UTF-8, from that, UTF-16, UTF-32 or Windows-1252. Throws UsageError.
std::string read_text(const std::string& path);

}  // namespace ebb::detail
