// Pieces of a page. Whatever is called `text` is escaped, and whatever is called `html` is not.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "program/figures.hpp"

namespace ebb::detail {

/// For an element's content, or an attribute in double quotes.
std::string escaped(std::string_view text);

std::string element(std::string_view tag, std::string_view text);
/// Something that went wrong.
std::string notice(std::string_view text);
/// Lays charts out side by side.
std::string gallery(std::string_view html);
/// The first `labels` columns are aligned to the left.
std::string html_table(const TextTable& table, std::size_t labels);

/// It has no script, and tells the browser to load nothing.
std::string document(std::string_view title, std::string_view html);

}  // namespace ebb::detail
