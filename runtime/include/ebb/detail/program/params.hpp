// Sets a model's parameters and inputs from text.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "ebb/detail/values/text.hpp"
#include "ebb/detail/values/type_info.hpp"
#include "ebb/values/list.hpp"

namespace ebb::detail {

// Each throws a UsageError that says what was expected.
bool parse_bool(std::string_view text);
std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t greatest);
std::uint64_t parse_integer(std::string_view text, std::uint64_t least, std::uint64_t greatest);
double parse_double(std::string_view text);
float parse_float(std::string_view text);
std::string parse_string(std::string_view text);
std::size_t parse_enumerator(std::string_view text, std::string_view type, std::span<const char* const> names);
/// Splits `a,b` or `[a, b]`.
std::vector<std::string_view> split_list(std::string_view text);

template <class T>
T parse_value(std::string_view text) {
  if constexpr (std::is_same_v<T, bool>) {
    return parse_bool(text);
  } else if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    return static_cast<T>(parse_integer(text, widened(Limits::min()), widened(Limits::max())));
  } else if constexpr (std::is_same_v<T, double>) {
    return parse_double(text);
  } else if constexpr (std::is_same_v<T, float>) {
    return parse_float(text);
  } else if constexpr (std::is_enum_v<T>) {
    return static_cast<T>(parse_enumerator(text, Schema<T>::name, Schema<T>::values));
  } else if constexpr (std::is_same_v<T, std::string>) {
    return parse_string(text);
  } else {
    T list;
    for (const std::string_view item : split_list(text)) list.push_back(parse_value<typename T::value_type>(item));
    return list;
  }
}

struct Column {
  const char* name;
  const TypeInfo& type;
  const char* doc;
  /// Sets it in the input's last row.
  std::function<void(std::string_view)> set;
};

struct Param {
  std::string name;
  std::string type;
  std::string doc;
  std::string default_value = {};
  std::string condition = {};
  /// Empty for an input.
  std::function<void(std::string_view)> set = {};
  /// Only for an input.
  bool is_required = false;
  std::function<void()> clear = {};
  std::function<void()> add_row = {};
  std::vector<Column> columns = {};
};

/// A table may hold a NaN, because an output may. A parameter may not.
template <class T>
T parse_cell(std::string_view text) {
  if constexpr (std::is_floating_point_v<T>) {
    if (text == "NaN" || text == "nan") return std::numeric_limits<T>::quiet_NaN();
  }
  return parse_value<T>(text);
}

template <class Row>
void describe_input(List<Row>& rows, Param& input) {
  input.clear = [&rows] { rows = {}; };
  input.add_row = [&rows] { rows.push_back({}); };
  Schema<Row>::fields([&]<class T>(const char* name, T Row::* member) {
    const auto set = [&rows, member](std::string_view text) { rows[rows.size() - 1].*member = parse_cell<T>(text); };
    input.columns.push_back({name, type_info<T>(), Schema<Row>::docs[input.columns.size()], set});
  });
}

/// The setters refer to `values`.
template <class Params>
std::vector<Param> describe_params(Params& values) {
  std::vector<Param> params;
  Schema<Params>::fields([&]<class T>(const char* name, T Params::* member) {
    Param& param =
        params.emplace_back(Param{name, Schema<Params>::types[params.size()], Schema<Params>::docs[params.size()]});
    if constexpr (IsInput<T>) {
      param.is_required = Schema<Params>::required[params.size() - 1];
      detail::describe_input(values.*member, param);
    } else {
      T& value = values.*member;
      param.default_value = detail::to_text(value);
      param.condition = Schema<Params>::conditions[params.size() - 1];
      param.set = [&value](std::string_view text) { value = parse_value<T>(text); };
    }
  });
  return params;
}

}  // namespace ebb::detail
