#include "lint/driver/options.hpp"

#include <filesystem>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Threading.h>

#include "ebb/errors.hpp"
#include "ebb/version.hpp"

namespace ebb::lint {
namespace {

std::string nearest_config() {
  for (std::filesystem::path folder = std::filesystem::current_path();; folder = folder.parent_path()) {
    std::string file = folder / ".ebb-lint.toml";
    if (llvm::sys::fs::is_regular_file(file)) return file;
    if (!folder.has_relative_path()) return "";
  }
}

Check check_named(const std::string& name) {
  for (const Check check : {Check::padding, Check::uninitialised, Check::pointer, Check::size, Check::shared_state}) {
    if (info(check).name == name) return check;
  }
  throw UsageError(
      fmt::format("there is no check '{}'; there are padding, uninitialised, pointer, size and shared-state", name));
}

template <class Parsed>
Parsed or_refuse(std::optional<Parsed> parsed, const std::string& text, const char* form) {
  if (!parsed)
    throw UsageError(fmt::format("'{}' does not have the form {}, where arguments count from 1", text, form));
  return *std::move(parsed);
}

/// The options that a config file may hold too. Its values are added to those of the command line.
void add_lists(CLI::App& app, Options& options) {
  const auto add = [&](const char* name, const char* form, const char* help, auto take) {
    const auto take_all = [form, take](const std::vector<std::string>& texts) {
      for (const std::string& text : texts) take(text, form);
    };
    app.add_option_function<std::vector<std::string>>(name, take_all, help)->type_name(form)->allow_extra_args(false);
  };
  Settings& settings = options.settings;
  add("--sink", "NAME:PAYLOAD[:SIZE]", "A function that sends bytes, and which arguments they and their count are",
      [&](const std::string& text, const char* form) {
        settings.sinks.push_back(or_refuse(parse_sink(text, Sink::Kind::bytes), text, form));
      });
  add("--field-sink", "NAME:PAYLOAD", "A function that sends a copy of a ROSS message",
      [&](const std::string& text, const char* form) {
        settings.sinks.push_back(or_refuse(parse_sink(text, Sink::Kind::fields), text, form));
      });
  add("--event-source", "NAME[:MESSAGE]",
      "A function that returns a new ROSS event, and the argument that gets its message",
      [&](const std::string& text, const char* form) {
        settings.event_sources.push_back(or_refuse(parse_event_source(text), text, form));
      });
  add("--handler", "NAME", "A function that must not write shared state",
      [&](const std::string& text, const char* /*form*/) { settings.handlers.push_back(text); });
  add("--disable", "CHECK", "Leave out padding, uninitialised, pointer, size or shared-state",
      [&](const std::string& text, const char* /*form*/) { options.disabled.push_back(check_named(text)); });
  add("--extra-arg", "FLAG", "One more flag for the compiler",
      [&](const std::string& text, const char* /*form*/) { options.inputs.extra_flags.push_back(text); });
}

/// The length of the comment or string that starts the text, or else of its first character.
std::size_t toml_token_length(llvm::StringRef text) {
  const llvm::StringRef line = text.take_front(text.find_first_of("\r\n"));
  if (text.front() == '#') return line.size();
  if (text.front() != '"' && text.front() != '\'') return 1;
  std::size_t end = 1;
  while (end < line.size() && line[end] != line.front()) end += line[end] == '\\' && line.front() == '"' ? 2U : 1U;
  return std::min(end + 1, line.size());
}

/// CLI11 reads an array only if it is on one line, is not empty, and has no comment or trailing comma.
std::string flattened_toml(llvm::StringRef text) {
  std::string flat;
  for (bool is_in_array = false; !text.empty();) {
    const llvm::StringRef token = text.take_front(toml_token_length(text));
    text = text.drop_front(token.size());
    if (token == "[" || token == "]") is_in_array = token == "[";
    if (token == "]") flat.erase(flat.find_last_not_of(", \t") + 1);
    if (token == "]" && flat.ends_with('[')) {
      flat.erase(flat.rfind('\n') + 1);
    } else if (token == "\n" || token == "\r") {
      flat += is_in_array ? ' ' : '\n';
    } else if (!token.starts_with("#")) {
      flat += token;
    }
  }
  return flat;
}

void read_config(const std::string& file, Options& options) {
  const auto text = llvm::MemoryBuffer::getFile(file);
  if (!text) throw UsageError(fmt::format("cannot read '{}': {}", file, text.getError().message()));
  llvm::StringRef contents = (*text)->getBuffer();
  contents.consume_front("\xEF\xBB\xBF");
  if (contents.contains('\0')) throw UsageError(fmt::format("cannot read '{}': it must be saved as UTF-8", file));
  CLI::App app;
  app.set_help_flag();
  app.allow_config_extras(CLI::config_extras_mode::error);
  add_lists(app, options);
  try {
    std::istringstream lines(flattened_toml(contents));
    app.parse_from_stream(lines);
  } catch (const CLI::ConfigError& error) {
    throw UsageError(fmt::format(
        "in '{}': {}\nIt may set sink, field-sink, event-source, handler, disable and extra-arg.", file, error.what()));
  } catch (const std::runtime_error& error) {
    throw UsageError(fmt::format("in '{}': {}", file, error.what()));
  }
}

}  // namespace

std::optional<Options> parse_options(std::span<char*> arguments) {
  Options options;
  const auto separator = std::ranges::find(arguments, std::string_view("--"));
  if (separator != arguments.end()) options.inputs.flags.emplace(separator + 1, arguments.end());
  options.jobs = llvm::hardware_concurrency().compute_thread_count();
  std::string config;
  bool shows_doubts = false;

  CLI::App app("Finds event payloads in C and C++ whose bytes could differ from run to run.", "ebb lint");
  app.footer("Flags for the compiler go after '--'. Options that name functions or checks can be repeated.");
  app.set_version_flag("--version", fmt::format("ebb-lint {}", version));
  app.add_option("files", options.inputs.files, "C or C++ files (default: all in the database)")->type_name("FILE");
  app.add_option("-p", options.inputs.database, "The folder that has compile_commands.json")->type_name("BUILD_DIR");
  app.add_option("--format", options.format, "Findings as text, or as JSON or SARIF on standard output")
      ->check(CLI::IsMember({"text", "json", "sarif"}));
  app.add_flag("--fix", options.fix, "Insert the clearing that is safe to insert, then report what is left");
  app.add_flag("--cannot-tell", shows_doubts, "Also note each send that could not be checked in full");
  add_lists(app, options);
  app.add_option("--config", config, "Read those lists from a file (default: the nearest .ebb-lint.toml)")
      ->type_name("FILE");
  app.add_option("-j,--jobs", options.jobs, "Files at a time (default: one for each processor)")
      ->check(CLI::Range(1, 1024));
  try {
    app.parse(static_cast<int>(separator - arguments.begin()), arguments.data());
  } catch (const CLI::Success& success) {
    app.exit(success);
    return {};
  } catch (const CLI::ParseError& error) {
    throw UsageError(
        fmt::format("{}\nRun with --help to see the options. Flags for the compiler go after '--'.", error.what()));
  }
  const Settings built_in;
  options.expected_names = options.settings.handlers;
  for (const Sink& sink : llvm::drop_begin(options.settings.sinks, built_in.sinks.size()))
    options.expected_names.push_back(sink.name);
  for (const EventSource& source : llvm::drop_begin(options.settings.event_sources, built_in.event_sources.size()))
    options.expected_names.push_back(source.name);
  if (config.empty()) config = nearest_config();
  if (!config.empty()) read_config(config, options);
  if (!shows_doubts) options.disabled.push_back(Check::cannot_tell);
  return options;
}

}  // namespace ebb::lint
