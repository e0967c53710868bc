#include "program/input/numbers.hpp"

#include <algorithm>
#include <array>

namespace ebb::detail {
namespace {

constexpr std::string_view unicode_minus = "\u2212";

std::size_t digits_at_start(std::string_view text) {
  return std::min(text.size(), text.find_first_not_of("0123456789"));
}

std::string_view without_sign(std::string_view number) {
  if (number.starts_with(unicode_minus)) return number.substr(unicode_minus.size());
  return number.substr(number.starts_with('-') || number.starts_with('+') ? 1 : 0);
}

/// How much of the start is digits in groups of three, such as `12,345,678`. Zero if there is only one group.
std::size_t grouped_length(std::string_view digits, std::string_view mark) {
  const std::size_t first = digits_at_start(digits);
  if (first == 0 || first > 3 || digits.front() == '0') return 0;
  std::size_t length = first;
  while (digits.substr(length).starts_with(mark) && digits_at_start(digits.substr(length + mark.size())) == 3)
    length += mark.size() + 3;
  return length == first ? 0 : length;
}

}  // namespace

bool is_ambiguous(std::string_view number) {
  const std::string_view digits = without_sign(number);
  return digits.size() == digits_at_start(digits) + 4 &&
         (grouped_length(digits, ".") == digits.size() || grouped_length(digits, ",") == digits.size());
}

char decimal_mark_of(std::string_view number) {
  const std::size_t last = number.find_last_of(".,");
  if (last == std::string_view::npos || is_ambiguous(number)) return 0;
  const bool is_repeated = number.find(number[last]) != last;
  return is_repeated == (number[last] == ',') ? '.' : ',';
}

std::string plain_number(std::string_view number, char decimal_mark) {
  std::string_view rest = without_sign(number);
  std::string plain = number.starts_with('-') || number.starts_with(unicode_minus) ? "-" : "";
  if (without_sign(rest) != rest) return std::string(number);
  const std::array<std::string_view, 6> group_marks{
      decimal_mark == ',' ? "." : ",", " ", "'", "\u00A0", "\u202F", "\u2019"};
  for (const std::string_view mark : group_marks) {
    const std::size_t length = grouped_length(rest, mark);
    if (length == 0) continue;
    std::ranges::copy_if(rest.substr(0, length), std::back_inserter(plain),
                         [](char c) { return c >= '0' && c <= '9'; });
    rest.remove_prefix(length);
    break;
  }
  if (rest.find(decimal_mark == ',' ? '.' : ',') != std::string_view::npos) return std::string(number);
  std::ranges::replace_copy(rest, std::back_inserter(plain), ',', '.');
  return plain;
}

}  // namespace ebb::detail
