// Numbers and text, for people and for JSON.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ebb::detail {

/// Six digits, or a dash for NaN.
std::string figure(double value);
/// Such as `1 pair` or `1,200 pairs`.
std::string counted(std::uint64_t count, std::string_view noun);

/// Empty unless all of the text is one number.
std::optional<double> number_in(std::string_view text);

/// Null unless it is finite.
std::string json(double value);
std::string json(std::string_view value);

/// The first row is the header.
using TextTable = std::vector<std::vector<std::string>>;

/// The first `labels` columns are aligned to the left, and the rest to the right. No newline ends it.
std::string aligned(const TextTable& table, std::size_t labels);

}  // namespace ebb::detail
