// Numbers as spreadsheets write them in different countries.
#pragma once

#include <string>
#include <string_view>

namespace ebb::detail {

/// The decimal mark, `.` or `,`, that this number cannot be read without. Zero if it needs none, or reads with either.
char decimal_mark_of(std::string_view number);
/// Whether its one mark could be a decimal mark or could group thousands, as in `1,234`.
bool is_ambiguous(std::string_view number);
/// With a decimal point, an ASCII minus and no grouping. What is not such a number is returned as it is.
std::string plain_number(std::string_view number, char decimal_mark);

}  // namespace ebb::detail
