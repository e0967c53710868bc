#include <algorithm>
#include <array>
#include <cfenv>
#include <cstdio>
#include <span>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>
#include <llvm/Support/FileSystem.h>

#include "diagnostics/diagnostics.hpp"
#include "ebb/commands.hpp"
#include "ebb/console.hpp"
#include "ebb/errors.hpp"
#include "ebb/toolchain.hpp"
#include "ebb/version.hpp"

namespace ebb::tool {
namespace {

/// Tells an exploration how the user can repeat one of its runs.
void add_run_words(const char* program, Request& request) {
  std::vector<std::string> words{program, "run", request.model};
  for (const std::string& link : request.links) words.insert(words.end(), {"--link", link});
  for (std::string& word : words) word.insert(0, "--run-word=");
  request.run_options.insert(request.run_options.begin() + 1, words.begin(), words.end());
}

/// Everything but the model and `--link` goes to the program, which knows the run options and the model's parameters.
bool parse_run(const char* program, std::span<char*> words, Request& request) {
  const std::string_view command = words.empty() ? "" : words.front();
  constexpr std::array commands{"run", "verify", "races", "explore", "order"};
  if (std::ranges::find(commands, command) == commands.end()) return false;
  const std::span rest = words.subspan(1);
  auto model = rest.begin();
  if (model != rest.end() && **model == '-') {
    model = std::find_if(rest.begin(), rest.end(),
                         [](std::string_view word) { return word.ends_with(".ebb") && !word.starts_with('-'); });
  }
  if (model == rest.end()) return false;
  request.model = *model;
  if (command != "run") request.run_options.push_back(fmt::format("--{}", command));
  for (auto next = rest.begin(); next != rest.end(); ++next) {
    const std::string_view word = *next;
    if (word == "--link") {
      ++next;
      if (next == rest.end() || next == model) throw UsageError("--link needs a file");
      request.links.emplace_back(*next);
    } else if (word.starts_with("--link=")) {
      request.links.emplace_back(word.substr(word.find('=') + 1));
    } else if (next != model) {
      request.run_options.emplace_back(word);
    }
  }
  if (command == "explore") add_run_words(program, request);
  return true;
}

int dispatch(int argc, char** argv) {
  Request request;
  static int anchor = 0;
  request.ebb_executable = llvm::sys::fs::getMainExecutable(argv[0], &anchor);
  const std::span words = std::span(argv, static_cast<std::size_t>(argc)).subspan(1);
  if (parse_run(argv[0], words, request)) return run(request);
  if (argc > 1 && std::string_view(argv[1]) == "lint") {
    request.run_options.assign(words.begin() + 1, words.end());
    return lint(request);
  }

  CLI::App app("Checks, compiles and runs discrete-event models.", "ebb");
  app.set_version_flag("--version", fmt::format("ebb {}", version));
  app.require_subcommand(0, 1);
  int (*chosen)(const Request&) = nullptr;
  std::vector<std::string> names;
  const auto add = [&](const char* name, int (*command)(const Request&), const char* help) {
    CLI::App* sub =
        app.add_subcommand(names.emplace_back(name), help)->callback([&chosen, command] { chosen = command; });
    sub->add_option("model", request.model, "The model's .ebb file")->required()->type_name("FILE");
    if (command == run || command == build) {
      sub->add_option("--link", request.links, "C++ source, object or library that defines an 'extern fn'; repeatable")
          ->type_name("FILE")
          ->allow_extra_args(false);
    }
    if (command != run && command != explain) {
      sub->add_option("--format", request.format, "Diagnostics as text, or as JSON on standard output")
          ->check(CLI::IsMember({"text", "json"}));
    }
    return sub;
  };
  add("run", run, "Build a model and run it")
      ->footer("'ebb run MODEL.ebb --help' lists the run options and the model's parameters.");
  add("verify", run, "Check that every engine gives a model's sequential result")
      ->footer("It takes the options of 'ebb run', and runs every engine whichever --engine names.");
  for (const auto& [name, help] : {std::pair{"races", "Find simultaneous events whose order changes the result"},
                                   {"explore", "Estimate the statistics over seeds, tie seeds and parameter values"},
                                   {"order", "Measure the parallelism that each event ordering leaves"}})
    add(name, run, help)->footer(fmt::format("'ebb {} MODEL.ebb --help' lists its options.", name));
  add("check", check, "Report a model's mistakes");
  CLI::App* building = add("build", build, "Make a stand-alone program");
  building->add_option("-o,--output", request.output, "The program (default: named after the model's file)");
  building->add_flag("--mpi", request.mpi, "Make one that mpirun can spread over several processes and machines");
  CLI::App* compiling = add("compile", compile, "Write MODEL.ebb.hpp and MODEL.ebb.cpp");
  compiling->add_option("-o,--output", request.output, "The folder (default: the current one)");
  compiling->add_option("--depfile", request.depfile, "Also write the dependencies, for Make or Ninja");
  compiling->add_flag("--keep-header", request.keep_header, "Leave the header alone if it would not change");
  add("explain", explain, "Show payload layouts and how each handler is undone");
  CLI::App* formatting =
      app.add_subcommand(names.emplace_back("fmt"), "Rewrite .ebb files in the one layout")->callback([&chosen] {
        chosen = reformat;
      });
  formatting->add_option("files", request.paths, "Files, folders to search, or - for standard input")
      ->required()
      ->type_name("FILE");
  formatting->add_flag("--check", request.only_check,
                       "Change nothing; list the files that would change, and exit with 1");
  app.add_subcommand(names.emplace_back("lint"), "Find uninitialised bytes in the event payloads of C and C++ code");

  if (argc > 1 && argv[1][0] != '-' && std::find(names.begin(), names.end(), argv[1]) == names.end()) {
    const std::string_view word = argv[1];
    const std::string meant = word.ends_with(".ebb") ? fmt::format("run {}", word) : compiler::nearest(word, names);
    throw UsageError(fmt::format("there is no command '{}'; {}", word,
                                 meant.empty() ? "'ebb --help' lists them" : fmt::format("did you mean '{}'?", meant)));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ExtrasError&) {
    const std::string word = app.remaining(true).front();
    throw UsageError(
        fmt::format("'{}' was not expected here{}\nRun with --help to see the options.", word,
                    word.ends_with(".ebb") ? ": this command takes one model, and reads what that imports" : ""));
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}\nRun with --help to see the options.", error.what()));
  }
  if (chosen != nullptr) return chosen(request);
  std::fputs(app.help().c_str(), stderr);
  return 2;
}

int fail(int status, const char* message) {
  show_error(message);
  return status;
}

}  // namespace
}  // namespace ebb::tool

int main(int argc, char** argv) {
  std::fesetenv(FE_DFL_ENV);  // For folding constants, whatever flags a host's build linked this with.
  try {
    return ebb::tool::dispatch(argc, argv);
  } catch (const ebb::UsageError& error) {
    return ebb::tool::fail(2, error.what());
  } catch (const std::bad_alloc&) {
    return ebb::tool::fail(4, "out of memory");
  } catch (const std::exception& error) {
    return ebb::tool::fail(4, error.what());
  } catch (const ebb::tool::Interrupted&) {
    return 130;
  }
}
