#include "program/explore/plan.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "ebb/errors.hpp"
#include "program/settings.hpp"

namespace ebb::detail {
namespace {

/// `from:to` or `from:to:step`.
std::vector<std::string> expand_range(std::string_view text) {
  const std::size_t first = text.find(':');
  const std::size_t second = text.find(':', first + 1);
  const double from = parse_double(text.substr(0, first));
  const double to = parse_double(text.substr(first + 1, second - first - 1));
  const double step = second == std::string_view::npos ? 1 : parse_double(text.substr(second + 1));
  const double steps = std::floor((to - from) / step + 1e-9);
  if (!(steps >= 0) || !std::isfinite(step) || step == 0)
    throw UsageError(fmt::format("steps of {} do not lead from {} to {}", step, from, to));
  if (steps >= Plan::runs_max) throw UsageError(fmt::format("that is over {} values", grouped(Plan::runs_max)));
  std::vector<std::string> values(static_cast<std::size_t>(steps) + 1);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double value = from + static_cast<double>(i) * step;
    // Sums of tenths are not exact, and the user means the round number.
    values[i] = value == std::floor(value) ? fmt::format("{}", value)
                                           : fmt::format("{:.13g}", std::abs(value / step) < 1e-9 ? 0 : value);
  }
  return values;
}

/// Commas inside brackets belong to a list, and those inside double quotes to a string.
std::vector<std::string> split_values(std::string_view text) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool is_quoted = false;
  for (const char c : text) {
    if (c == '"') is_quoted = !is_quoted;
    if (!is_quoted) depth += c == '[' ? 1 : c == ']' ? -1 : 0;
    const bool is_bare = !is_quoted && depth == 0;
    if (c == ',' && is_bare) {
      values.emplace_back();
    } else if (depth > 0 || (c != '"' && !(c == ' ' && is_bare && values.back().empty()))) {
      values.back() += c;
    }
  }
  if (is_quoted || depth != 0) throw UsageError("a quote or a bracket is not closed");
  return values;
}

Sweep parse_sweep(std::span<const Param> params, const std::string& setting) {
  const auto [param, text] = find_param(params, setting, "--sweep takes name=a,b,c or name=from:to:step");
  Sweep sweep{param, {}};
  try {
    const bool is_range = text.find(':') != std::string_view::npos && param->type.find("string") == std::string::npos;
    sweep.values = is_range ? expand_range(text) : split_values(text);
    for (const std::string& value : sweep.values) param->set(value);
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("--sweep of '{}' ({}): {}\nIt takes either a,b,c or from:to:step.", param->name,
                                 param->type, error.what()));
  }
  return sweep;
}

std::string for_shell(const std::string& word) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("+,-./:=_").find(c) != std::string::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

}  // namespace

Plan::Plan(std::span<const Param> params, const RunOptions& run)
    : seeds(run.explore.seeds), tie_seeds(run.explore.tie_seeds), run_(run) {
  const auto check_size = [&] {
    if (runs() > runs_max) throw UsageError(fmt::format("that is over {} runs", grouped(runs_max)));
  };
  check_size();
  for (const std::string& setting : run.explore.sweeps) {
    Sweep sweep = parse_sweep(params, setting);
    if (std::ranges::count(sweeps, sweep.param, &Sweep::param) != 0)
      throw UsageError(fmt::format("'{}' is swept twice", sweep.param->name));
    points *= sweep.values.size();
    check_size();
    sweeps.push_back(std::move(sweep));
  }
}

std::vector<std::string> Plan::values_at(std::size_t point) const {
  std::vector<std::string> values(sweeps.size());
  for (std::size_t i = sweeps.size(); i-- > 0; point /= sweeps[i].values.size())
    values[i] = sweeps[i].values[point % sweeps[i].values.size()];
  return values;
}

// Every point has the same seeds, which sharpens comparisons between points. No two of a point's runs share a tie
// seed, or the seeds' means would not be independent.
Options Plan::options_of(std::size_t run) const {
  Options options = run_.simulation;
  options.seed += run % runs_per_point() / tie_seeds;
  if (is_seeded(options.ties)) options.tie_seed += run % runs_per_point();
  return options;
}

void Plan::apply(std::size_t run) const {
  const std::vector<std::string> values = values_at(run / runs_per_point());
  for (std::size_t i = 0; i < sweeps.size(); ++i) sweeps[i].param->set(values[i]);
}

std::string Plan::command_for(std::size_t run) const {
  std::vector<std::string> words = run_.shared_words;
  const std::vector<std::string> values = values_at(run / runs_per_point());
  for (std::size_t i = 0; i < sweeps.size(); ++i)
    words.insert(words.end(), {"-p", sweeps[i].param->name + "=" + values[i]});
  const Options options = options_of(run);
  words.insert(words.end(), {"--seed", std::to_string(options.seed)});
  if (options.ties != Ties::payload) words.insert(words.end(), {"--ties", std::string(name(options.ties))});
  if (is_seeded(options.ties)) words.insert(words.end(), {"--tie-seed", std::to_string(options.tie_seed)});
  std::ranges::transform(words, words.begin(), for_shell);
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace ebb::detail
