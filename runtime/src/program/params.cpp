#include "ebb/detail/program/params.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include <fmt/format.h>

#include "ebb/errors.hpp"

namespace ebb::detail {
namespace {

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

template <class T>
std::optional<T> read_number(std::string_view text) {
  std::string digits(trimmed(text));
  std::erase(digits, '_');
  const char* first = digits.data() + (digits.starts_with('+') && !digits.starts_with("+-") ? 1 : 0);
  T value{};
  const auto [end, error] = std::from_chars(first, digits.data() + digits.size(), value);
  if (error != std::errc{} || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

template <class T>
T read_integer(std::string_view text, T least, T greatest) {
  std::optional<T> value = read_number<T>(text);
  // People write 1e6 for a count. Below 2^53 a double holds every integer exactly.
  if (const auto real = read_number<double>(text); !value && real && std::fabs(*real) < 0x1p53) {
    if (*real == std::floor(*real) && *real >= static_cast<double>(least)) value = static_cast<T>(*real);
  }
  if (!value || *value < least || *value > greatest) {
    throw UsageError(fmt::format("expected a whole number from {} to {}, not '{}'", least, greatest, text));
  }
  return *value;
}

template <class T>
T read_real(std::string_view text) {
  const std::optional<T> value = read_number<T>(text);
  if (!value || std::isnan(*value)) {
    throw UsageError(fmt::format("expected a number that fits {}, such as 0.5, not '{}'", number_name<T>(), text));
  }
  return *value;
}

}  // namespace

bool parse_bool(std::string_view text) {
  if (trimmed(text) != "true" && trimmed(text) != "false") {
    throw UsageError(fmt::format("expected true or false, not '{}'", text));
  }
  return trimmed(text) == "true";
}

std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t greatest) {
  return read_integer(text, least, greatest);
}
std::uint64_t parse_integer(std::string_view text, std::uint64_t least, std::uint64_t greatest) {
  return read_integer(text, least, greatest);
}
double parse_double(std::string_view text) { return read_real<double>(text); }
float parse_float(std::string_view text) { return read_real<float>(text); }

std::string parse_string(std::string_view text) {
  if (!is_utf8(text)) throw UsageError("expected UTF-8 text");
  return std::string(text);
}

std::size_t parse_enumerator(std::string_view text, std::string_view type, std::span<const char* const> names) {
  std::string_view name = trimmed(text);
  if (name.starts_with(fmt::format("{}.", type))) name.remove_prefix(type.size() + 1);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw UsageError(fmt::format("expected one of {}, not '{}'", fmt::join(names, ", "), text));
  return static_cast<std::size_t>(found - names.begin());
}

std::vector<std::string_view> split_list(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('[') && text.ends_with(']')) text = trimmed(text.substr(1, text.size() - 2));
  std::vector<std::string_view> items;
  while (!text.empty()) {
    // An item in double quotes may hold commas.
    const std::size_t closing = text.starts_with('"') ? text.find('"', 1) : std::string_view::npos;
    const std::size_t end = std::min(text.size(), text.find(',', closing == std::string_view::npos ? 0 : closing));
    const std::string_view item = trimmed(text.substr(0, end));
    items.push_back(closing != std::string_view::npos && closing + 1 == item.size() ? item.substr(1, closing - 1)
                                                                                    : item);
    text = trimmed(text.substr(std::min(text.size(), end + 1)));
  }
  return items;
}

}  // namespace ebb::detail
