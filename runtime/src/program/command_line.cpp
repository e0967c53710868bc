#include "program/command_line.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <vector>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "ebb/errors.hpp"
#include "program/explore/plan.hpp"
#include "program/figures.hpp"
#include "program/settings.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {
namespace {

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

void add_list(CLI::App& app, const std::string& flag, const char* value, const char* help,
              std::vector<std::string>& list) {
  app.add_option(flag, list, help)->type_name(value)->allow_extra_args(false);
}

void add_path(CLI::App& app, const std::string& flag, const char* help, std::optional<std::filesystem::path>& path) {
  add_option(app, flag, flag == "--out" ? "DIR" : "FILE", help, [&](auto text) { path = parse_path(text); });
}

std::uint64_t parse_count(std::string_view text, std::uint64_t most) {
  return parse_integer(text, std::uint64_t{1}, most);
}

void add_result_options(CLI::App& app, RunOptions& run) {
  Options& options = run.simulation;
  const bool are_many = run.task == Task::explore;
  add_option(app, "--until", "TIME", "Run the events before this time",
             [&](auto text) { run.until = parse_time(text); });
  add_option(app, "--seed", "N", are_many ? "The first seed (default 1)" : "Seed of the random streams (default 1)",
             [&](auto text) { options.seed = parse_value<std::uint64_t>(text); });
  add_option(app, "--ties", "ORDER", "Of simultaneous events: payload (default), random, additive, sender or none",
             [&](auto text) {
               options.ties =
                   parse_choice<Ties>(text, {Ties::payload, Ties::random, Ties::additive, Ties::sender, Ties::none});
             });
  add_option(app, "--tie-seed", "N",
             are_many ? "The first tie seed (default 1)" : "Seed of the random and additive orders (default 1)",
             [&](auto text) { options.tie_seed = parse_value<std::uint64_t>(text); });
  add_option(app, "--memory-limit", "SIZE", "Such as 500M or 2G (default: three quarters of the machine or cgroup)",
             [&](auto text) { options.memory_limit = parse_size(text); });
}

void add_engine_options(CLI::App& app, Options& options) {
  add_option(app, "--engine", "NAME",
             "auto (default), sequential, timewarp, conservative, null-message, racer or hybrid", [&](auto text) {
               options.engine = parse_choice<Engine>(
                   text, {Engine::automatic, Engine::sequential, Engine::timewarp, Engine::conservative,
                          Engine::null_message, Engine::racer, Engine::hybrid});
             });
  add_option(app, "--threads", "N",
             "Number of threads (default: all processors, or what auto finds best; on MPI ranks, 1 each)",
             [&](auto text) { options.threads = static_cast<unsigned>(parse_count(text, threads_max)); });
  add_option(app, "--state-saving", "HOW", "auto (default), reverse or checkpoint", [&](auto text) {
    options.state_saving =
        parse_choice<StateSaving>(text, {StateSaving::automatic, StateSaving::reverse, StateSaving::checkpoint});
  });
  add_option(app, "--rollback", "HOW", "precise (default), or approximate or auto, which may rebuild noncore state",
             [&](auto text) {
               options.rollback =
                   parse_choice<Rollback>(text, {Rollback::precise, Rollback::approximate, Rollback::automatic});
             });
}

void add_explore_options(CLI::App& app, ExploreOptions& options) {
  add_option(app, "--seeds", "N", "How many seeds to run (default 10)",
             [&](auto text) { options.seeds = parse_count(text, Plan::runs_max); });
  add_option(app, "--tie-seeds", "N", "How many tie seeds to run for each; it makes --ties random the default",
             [&](auto text) { options.tie_seeds = parse_count(text, Plan::runs_max); });
  add_list(app, "--sweep", "NAME=VALUES", "A parameter's values, as a,b,c or from:to:step; repeat it for a grid",
           options.sweeps);
  add_option(app, "--jobs", "N", "How many runs go on at once (default: one for each processor)",
             [&](auto text) { options.jobs = static_cast<unsigned>(parse_count(text, threads_max)); });
  add_path(app, "--csv", "Write the estimates as CSV", options.csv);
  add_option(app, "--runs", "FILE", "Write each run's statistics as CSV", [&](auto text) {
    if (number_in(text)) throw UsageError(fmt::format("expected a file; did you mean '--seeds {}'?", text));
    options.runs = parse_path(text);
  });
}

void add_order_options(CLI::App& app, OrderOptions& options) {
  add_option(app, "--lookahead", "TIME", "Default: the least delay between two entities in the run", [&](auto text) {
    options.lookahead = parse_double(text);
    if (*options.lookahead < 0) throw UsageError("it cannot be negative");
  });
  add_option(app, "--window", "TIME", "Default: the mean time between one entity's events", [&](auto text) {
    options.window = parse_double(text);
    if (*options.window <= 0) throw UsageError("it must be positive");
  });
  add_path(app, "--dot", "Draw a Hasse diagram for Graphviz, of up to 1,000 events", options.dot);
  add_option(
      app, "--ordering", "NAME", "Which to draw: partial (default), or another that the table names",
      [&](auto text) { options.drawn = parse_choice<Ordering>(text, {all_orderings.begin(), all_orderings.end()}); });
  app.get_option("--ordering")->needs("--dot");
}

void add_task_options(CLI::App& app, RunOptions& run) {
  const bool is_study = run.task == Task::races || run.task == Task::order;
  add_result_options(app, run);
  if (!is_study) add_engine_options(app, run.simulation);
  if (run.task == Task::explore) add_explore_options(app, run.explore);
  if (run.task == Task::order) add_order_options(app, run.order);
  if (run.task == Task::run || run.task == Task::verify) {
    add_path(app, "--out", "Write one CSV file for each output", run.out);
    add_path(app, "--trace", "Write the committed events as JSON Lines", run.trace);
  }
  if (run.task != Task::explore) add_path(app, "--report", "Write the summary as JSON", run.report);
  if (!is_study) add_path(app, "--html", "Write a page with tables and charts", run.html);
  app.add_flag("-q,--quiet", run.quiet, "Show no progress and no summary");
}

struct TaskFlag {
  Task task;
  const char* name;
  const char* help;
};
constexpr std::array task_flags{
    TaskFlag{Task::verify, "--verify", "Run on every engine, check each undo, and compare the results"},
    TaskFlag{Task::races, "--races", "Find simultaneous events whose order matters"},
    TaskFlag{Task::explore, "--explore", "Estimate the statistics over many runs"},
    TaskFlag{Task::order, "--order", "Measure the parallelism that each event ordering leaves"}};

/// The task decides which options there are, so it is found first.
Task add_task_flag(CLI::App& app, std::span<const char* const> words) {
  for (const std::string_view word : words) {
    if (const auto* flag = std::ranges::find(task_flags, word, &TaskFlag::name); flag != task_flags.end()) {
      app.add_flag(flag->name)->group("");
      return flag->task;
    }
  }
  for (const TaskFlag& flag : task_flags)
    app.add_flag(flag.name, flag.help)->disable_flag_override()->group("Instead of one run");
  return Task::run;
}

std::string unexpected(const std::string& word, std::span<const Param> params) {
  const std::string flag = word.substr(0, word.find('='));
  const std::string name = flag.substr(std::min(flag.size(), flag.find_first_not_of('-')));
  std::string advice;
  if (flag == "--seeds" || flag == "--tie-seeds" || flag == "--sweep") {
    advice = ": it belongs to 'ebb explore'";
  } else if (flag == "--mpi") {
    advice = ": it belongs to 'ebb build', whose program mpirun can start";
  } else if (const auto param = std::ranges::find(params, name, &Param::name); param != params.end()) {
    advice =
        param->set ? ": set the parameter with -p " + name + "=VALUE" : ": give it with --input " + name + "=FILE.csv";
  }
  return fmt::format("'{}' was not expected here{}\nRun with --help to see the options.", word, advice);
}

void check_ties(const CLI::App& app, RunOptions& run) {
  Ties& ties = run.simulation.ties;
  if (run.explore.tie_seeds > 1 && app.count("--ties") == 0) ties = Ties::random;
  if (!is_seeded(ties) && run.explore.tie_seeds > 1)
    throw UsageError(fmt::format("--tie-seeds needs --ties random or additive, since '{}' has no seed", name(ties)));
  if (!is_seeded(ties) && app.count("--tie-seed") != 0)
    run.notes += fmt::format("note: --tie-seed changes nothing under --ties {}; try --ties random\n", name(ties));
  if (ties == Ties::none && run.task != Task::run && run.task != Task::explore)
    throw UsageError("'--ties none' has no one result, so there is none to examine");
}

void add_shared_words(const CLI::App& app, std::vector<std::string>& words) {
  for (const char* flag :
       {"-p", "--input", "--until", "--memory-limit", "--engine", "--threads", "--state-saving", "--rollback"}) {
    for (const std::string& value : app.get_option(flag)->results()) words.insert(words.end(), {flag, value});
  }
}

}  // namespace

std::string_view flag_of(Task task) { return std::ranges::find(task_flags, task, &TaskFlag::task)->name; }

RunOptions parse_command_line(const char* model, const char* doc, std::span<const Param> params, int argc,
                              const char* const* argv) {
  RunOptions run;
  CLI::App app(doc, model);
  app.footer(describe(params));
  std::vector<std::string> values;
  std::vector<std::string> inputs;
  run.task = add_task_flag(app, std::span(argv, static_cast<std::size_t>(argc)).subspan(1));
  add_list(app, "-p,--param", "NAME=VALUE", "Set a parameter; repeatable", values);
  add_list(app, "--input", "NAME=FILE", "Read one of the model's inputs from a CSV file; repeatable", inputs);
  add_task_options(app, run);
  // `ebb explore` says here, a word at a time, how its user would start a run.
  if (run.task == Task::explore) app.add_option("--run-word", run.shared_words)->allow_extra_args(false)->group("");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    run.help = app.help();
    return run;
  } catch (const CLI::ExtrasError&) {
    throw UsageError(unexpected(app.remaining().front(), params));
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}\nRun with --help to see the options.", error.what()));
  }
  check_ties(app, run);
  if (run.task == Task::explore) {
    if (run.shared_words.empty()) run.shared_words.emplace_back(argv[0]);
    add_shared_words(app, run.shared_words);
  }
  apply_settings(params, values, inputs, run);
  return run;
}

}  // namespace ebb::detail
