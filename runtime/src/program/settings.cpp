#include "program/settings.hpp"

#include <algorithm>
#include <map>

#include <CLI/StringTools.hpp>
#include <fmt/format.h>

#include "ebb/errors.hpp"
#include "program/input/table.hpp"

namespace ebb::detail {

std::string describe(std::span<const Param> params) {
  std::string parameters;
  std::string inputs;
  for (const Param& param : params) {
    std::vector<const char*> columns(param.columns.size());
    std::ranges::transform(param.columns, columns.begin(), &Column::name);
    std::string& text = param.set ? parameters : inputs;
    text += param.set ? fmt::format("\n  {}: {} = {}", param.name, param.type, param.default_value)
                      : fmt::format("\n  {}{}, with the columns {}", param.name, param.is_required ? "" : " (optional)",
                                    fmt::join(columns, ", "));
    if (!param.condition.empty()) text += " where " + param.condition;
    if (!param.doc.empty()) text += "\n      " + CLI::detail::fix_newlines("      ", param.doc);
    for (const Column& column : param.columns) {
      if (*column.doc != '\0')
        text += fmt::format("\n      {}: {}", column.name, CLI::detail::fix_newlines("        ", column.doc));
    }
  }
  return (parameters.empty() ? "This model has no parameters." : "Parameters:" + parameters) +
         (inputs.empty() ? "" : "\nInputs:" + inputs);
}

namespace {

/// One letter more, fewer or changed, or two swapped.
bool is_one_slip_from(std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  while (!a.empty() && !b.empty() && a.back() == b.back()) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  return (a.size() <= 1 && b.size() <= 1) || (a.size() == 2 && std::ranges::is_permutation(a, b));
}

[[noreturn]] void refuse_name(const char* kind, const std::string& name, std::span<const Param> params) {
  const auto meant = std::ranges::find_if(params, [&](const Param& one) {
    return one.name != name && (one.name.ends_with("." + name) || is_one_slip_from(one.name, name));
  });
  throw UsageError(fmt::format("there is no {} '{}'{}\n{}", kind, name,
                               meant != params.end() ? "; did you mean '" + meant->name + "'?" : "", describe(params)));
}

/// Checks every name, and gives each one's file.
std::map<std::string, std::string> input_files(std::span<const Param> params,
                                               const std::vector<std::string>& settings) {
  std::map<std::string, std::string> files;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw UsageError(fmt::format("--input takes name=file.csv, not '{}'", setting));
    const std::string name = CLI::detail::trim_copy(setting.substr(0, equals));
    if (std::ranges::none_of(params, [&](const Param& one) { return one.add_row && one.name == name; }))
      refuse_name("input", name, params);
    if (!files.emplace(name, setting.substr(equals + 1)).second)
      throw UsageError(fmt::format("the input '{}' is given twice", name));
  }
  for (const Param& param : params) {
    if (param.is_required && !files.contains(param.name))
      throw UsageError(fmt::format("the model needs its input '{0}': give it with --input {0}=FILE.csv", param.name));
  }
  return files;
}

}  // namespace

std::pair<const Param*, std::string_view> find_param(std::span<const Param> params, std::string_view setting,
                                                     std::string_view shape) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos) throw UsageError(fmt::format("{}, not '{}'", shape, setting));
  const std::string name = CLI::detail::trim_copy(std::string(setting.substr(0, equals)));
  const auto param = std::ranges::find(params, name, &Param::name);
  if (param == params.end()) refuse_name("parameter", name, params);
  if (!param->set) throw UsageError(fmt::format("'{0}' is an input: give it with --input {0}=FILE.csv", name));
  return {&*param, setting.substr(equals + 1)};
}

void apply_settings(std::span<const Param> params, const std::vector<std::string>& values,
                    const std::vector<std::string>& inputs, RunOptions& run) {
  std::map<std::string, std::string> given;
  for (const std::string& setting : values) {
    const auto [param, text] = find_param(params, setting, "-p takes name=value");
    try {
      param->set(text);
    } catch (const UsageError& error) {
      const bool meant_sweep = run.task == Task::explore && text.find_first_of(",:") != std::string::npos;
      throw UsageError(fmt::format("parameter '{}' ({}): {}{}", param->name, param->type, error.what(),
                                   meant_sweep ? "; --sweep takes several values" : ""));
    }
    given[param->name] = text;
  }
  given.merge(input_files(params, inputs));  // Before any is read, since that may take a while.
  for (const Param& param : params) {
    const bool is_given = given.contains(param.name);
    if (is_given && param.add_row) load_table(param, run.inputs.emplace_back(given[param.name]));
    if (is_given || param.set)
      run.settings.emplace_back(param.name, is_given ? given[param.name] : param.default_value);
  }
}

}  // namespace ebb::detail
