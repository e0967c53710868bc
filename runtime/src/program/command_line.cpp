#include "program/command_line.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <vector>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "ebb/errors.hpp"
#include "program/input/table.hpp"

namespace ebb::detail {
namespace {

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
    if (!param.doc.empty()) text += "\n      " + CLI::detail::fix_newlines("      ", param.doc);
  }
  return (parameters.empty() ? "This model has no parameters." : "Parameters:" + parameters) +
         (inputs.empty() ? "" : "\nInputs:" + inputs);
}

/// Every name is checked before any file is read, since that may take a while. Returns the files.
std::vector<std::filesystem::path> load_inputs(std::span<const Param> params,
                                               const std::vector<std::string>& settings) {
  std::map<std::string, std::string> files;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw UsageError(fmt::format("--input takes name=file.csv, not '{}'", setting));
    const std::string name = CLI::detail::trim_copy(setting.substr(0, equals));
    if (std::ranges::none_of(params, [&](const Param& one) { return one.add_row && one.name == name; }))
      throw UsageError(fmt::format("there is no input '{}'\n{}", name, describe(params)));
    if (!files.emplace(name, setting.substr(equals + 1)).second)
      throw UsageError(fmt::format("the input '{}' is given twice", name));
  }
  for (const Param& param : params) {
    if (param.is_required && !files.contains(param.name))
      throw UsageError(fmt::format("the model needs its input '{0}': give it with --input {0}=FILE.csv", param.name));
  }
  std::vector<std::filesystem::path> paths;
  for (const Param& param : params) {
    if (files.contains(param.name)) load_table(param, paths.emplace_back(files[param.name]));
  }
  return paths;
}

void set_param(std::span<const Param> params, const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos) throw UsageError(fmt::format("-p takes name=value, not '{}'", setting));
  const std::string name = CLI::detail::trim_copy(setting.substr(0, equals));
  const auto param = std::find_if(params.begin(), params.end(), [&](const Param& p) { return p.name == name; });
  if (param == params.end()) throw UsageError(fmt::format("there is no parameter '{}'\n{}", name, describe(params)));
  if (!param->set) throw UsageError(fmt::format("'{0}' is an input: give it with --input {0}=FILE.csv", name));
  try {
    param->set(std::string_view(setting).substr(equals + 1));
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("parameter '{}' ({}): {}", name, param->type, error.what()));
  }
}

template <class Choice>
Choice parse_choice(std::string_view text, const std::vector<Choice>& choices) {
  std::vector<const char*> names(choices.size());
  std::ranges::transform(choices, names.begin(), [](Choice choice) { return name(choice).data(); });
  return choices[parse_enumerator(text, "", names)];
}

double parse_time(std::string_view text) {
  const double time = parse_double(text);
  if (time < 0) throw UsageError(fmt::format("time starts at 0, so it cannot end at {}", time));
  return time;
}

std::uint64_t parse_size(std::string_view text) {
  const std::string lower = CLI::detail::to_lower(CLI::detail::trim_copy(std::string(text)));
  double number = 0;
  const char* rest = std::from_chars(lower.data(), lower.data() + lower.size(), number).ptr;
  const std::string unit = CLI::detail::trim_copy(rest);
  int shift = unit.empty() || unit == "b" ? 0 : -1;
  for (int power = 1; const std::string prefix : {"k", "m", "g", "t"}) {
    if (unit == prefix || unit == prefix + "b" || unit == prefix + "ib") shift = 10 * power;
    ++power;
  }
  const double bytes = std::ldexp(number, shift);
  if (shift < 0 || !(bytes >= 0x1p20 && bytes <= 0x1p60))
    throw UsageError(fmt::format("expected a size of at least 1M, such as 500M or 1.5G, not '{}'", text));
  return static_cast<std::uint64_t>(bytes);
}

std::filesystem::path parse_path(std::string_view text) {
  if (text.empty()) throw UsageError("the path is empty");
  return text;
}

/// A later use of the flag overrides an earlier one.
void add_option(CLI::App& app, const std::string& flag, const char* value, const char* help,
                const std::function<void(std::string_view)>& set) {
  const auto set_or_explain = [flag, set](const std::string& text) {
    try {
      set(text);
    } catch (const UsageError& error) {
      throw UsageError(fmt::format("{}: {}", flag, error.what()));
    }
  };
  app.add_option_function<std::string>(flag, set_or_explain, help)->type_name(value)->take_last();
}

}  // namespace

RunOptions parse_command_line(const char* model, const char* doc, std::span<const Param> params, int argc,
                              const char* const* argv) {
  RunOptions run;
  Options& options = run.simulation;
  std::vector<std::string> settings;
  CLI::App app(doc, model);
  app.footer(describe(params));
  app.add_option("-p,--param", settings, "Set a parameter; repeatable")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  std::vector<std::string> inputs;
  app.add_option("--input", inputs, "Read one of the model's inputs from a CSV file; repeatable")
      ->type_name("NAME=FILE")
      ->allow_extra_args(false);
  add_option(app, "--until", "TIME", "Run the events before this time",
             [&](auto text) { run.until = parse_time(text); });
  add_option(app, "--seed", "N", "Seed of the random streams (default 1)",
             [&](auto text) { options.seed = parse_value<std::uint64_t>(text); });
  add_option(app, "--ties", "ORDER", "Of simultaneous events: payload (default), random, additive, sender or none", [&](auto text) {
    options.ties = parse_choice<Ties>(text, {Ties::payload, Ties::random, Ties::additive, Ties::sender, Ties::none});
  });
  add_option(app, "--tie-seed", "N", "Seed of the random and additive orders (default 1)",
             [&](auto text) { options.tie_seed = parse_value<std::uint64_t>(text); });
  add_option(app, "--engine", "NAME", "auto (default), sequential or timewarp", [&](auto text) {
    options.engine = parse_choice<Engine>(text, {Engine::automatic, Engine::sequential, Engine::timewarp});
  });
  add_option(app, "--state-saving", "HOW", "auto (default), reverse or checkpoint", [&](auto text) {
    options.state_saving =
        parse_choice<StateSaving>(text, {StateSaving::automatic, StateSaving::reverse, StateSaving::checkpoint});
  });
  add_option(app, "--rollback", "HOW", "precise (default), or approximate or auto, which may rebuild noncore state",
             [&](auto text) {
               options.rollback =
                   parse_choice<Rollback>(text, {Rollback::precise, Rollback::approximate, Rollback::automatic});
             });
  add_option(app, "--threads", "N", "Number of threads (default: chosen for the model)", [&](auto text) {
    options.threads = static_cast<unsigned>(parse_integer(text, std::uint64_t{1}, std::uint64_t{threads_max}));
  });
  add_option(app, "--memory-limit", "SIZE", "Such as 500M or 2G (default: three quarters of the machine or cgroup)",
             [&](auto text) { options.memory_limit = parse_size(text); });
  add_option(app, "--out", "DIR", "Write one CSV file for each output", [&](auto text) { run.out = parse_path(text); });
  add_option(app, "--report", "FILE", "Write the summary as JSON", [&](auto text) { run.report = parse_path(text); });
  add_option(app, "--trace", "FILE", "Write the committed events as JSON Lines",
             [&](auto text) { run.trace = parse_path(text); });
  app.add_flag("--verify", run.verify, "Run on every engine, check each undo, and compare the results");
  app.add_flag("-q,--quiet", run.quiet, "Show no progress and no summary");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    run.help = app.help();
    return run;
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}\nRun with --help to see the options.", error.what()));
  }
  for (const std::string& setting : settings) set_param(params, setting);
  run.inputs = load_inputs(params, inputs);
  return run;
}

}  // namespace ebb::detail
