#include <cstdio>

#include <fmt/core.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Process.h>

#include "ebb/errors.hpp"
#include "lint/driver/options.hpp"
#include "lint/driver/parse.hpp"
#include "lint/driver/suppress.hpp"
#include "lint/report/render.hpp"

namespace ebb::lint {
namespace {

std::vector<Finding> lint(const std::vector<Command>& commands, const Options& options, Files& files) {
  const std::vector<Facts> all = check_files(commands, options.settings, options.jobs);
  std::vector<Finding> findings;
  for (const Facts& facts : all) findings.insert(findings.end(), facts.findings.begin(), facts.findings.end());
  for (const std::string& name : options.expected_names) {
    if (llvm::none_of(all, [&](const Facts& facts) { return facts.matched_names.contains(name); }))
      findings.push_back({Check::unmatched, {}, fmt::format("no function that these files use is named '{}'", name)});
  }
  const Program program(all);
  match_messages(program, findings);
  find_shared_state(program, findings);
  std::erase_if(findings, [&](const Finding& one) { return llvm::is_contained(options.disabled, one.check); });
  drop_suppressed(findings, files);
  sort_findings(findings);
  return findings;
}

std::size_t count_of(const std::vector<Finding>& findings, std::string_view severity) {
  return static_cast<std::size_t>(
      llvm::count_if(findings, [&](const Finding& one) { return info(one.check).severity == severity; }));
}

/// If one cannot be written, those before it get their old texts back.
void replace_all(const std::map<std::string, std::string>& texts, Files& old) {
  for (auto next = texts.begin(); next != texts.end(); ++next) {
    try {
      replace_file(next->first, next->second);
    } catch (const ResourceError&) {
      for (auto done = texts.begin(); done != next; ++done) replace_file(done->first, old.text(done->first));
      throw;
    }
  }
}

/// Leaves the findings that remain. A macro or a local name can hide `memset`, so the result is compiled before it is
/// kept.
void fix(const std::vector<Command>& commands, const Options& options, std::vector<Finding>& findings, Files& files) {
  const std::size_t before = count_of(findings, "warning");
  const std::map<std::string, std::string> texts = fixed_texts(findings, files);
  replace_all(texts, files);
  Files fixed;
  std::vector<Finding> remaining = texts.empty() ? findings : lint(commands, options, fixed);
  if (const auto error = std::ranges::find(remaining, Check::compile, &Finding::check); error != remaining.end()) {
    for (const auto& [file, text] : texts) replace_file(file, files.text(file));
    fmt::print(stderr, "ebb lint: changed nothing, because the fixed code would not compile: {}\n", error->message);
    return;
  }
  findings = std::move(remaining);
  files = std::move(fixed);
  fmt::print(stderr, "ebb lint: changed {} file{}; {} of {} findings remain\n", texts.size(),
             texts.size() == 1 ? "" : "s", count_of(findings, "warning"), before);
}

void print(const std::vector<Finding>& findings, const Options& options, Files& files) {
  if (options.format == "text") {
    const bool colour =
        llvm::sys::Process::StandardErrHasColors() && llvm::sys::Process::GetEnv("NO_COLOR").value_or("").empty();
    std::fputs(render_text(findings, files, colour).c_str(), stderr);
    return;
  }
  const std::string text = options.format == "json" ? render_json(findings, files) : render_sarif(findings, files);
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
    throw ResourceError(fmt::format("cannot write to standard output: {}", std::generic_category().message(errno)));
}

int run(std::span<char*> arguments) {
  const std::optional<Options> options = parse_options(arguments);
  if (!options) return 0;
  static int anchor = 0;
  const std::vector<Command> commands =
      commands_for(options->inputs, llvm::sys::fs::getMainExecutable(arguments[0], &anchor));
  Files files;
  std::vector<Finding> findings = lint(commands, *options, files);
  const bool compiles = count_of(findings, "error") == 0;
  if (options->fix && compiles) fix(commands, *options, findings, files);
  print(findings, *options, files);
  if (count_of(findings, "error") == 0) return count_of(findings, "warning") == 0 ? 0 : 1;
  fmt::print(stderr, "ebb lint: error: what does not compile was not checked{}\n",
             options->fix && !compiles ? ", and nothing was fixed" : "");
  return 2;
}

int fail(int status, const char* message) {
  std::fprintf(stderr, "ebb lint: error: %s\n", message);
  return status;
}

}  // namespace
}  // namespace ebb::lint

int main(int argc, char** argv) {
  try {
    return ebb::lint::run({argv, static_cast<std::size_t>(argc)});
  } catch (const ebb::UsageError& error) {
    return ebb::lint::fail(2, error.what());
  } catch (const std::exception& error) {
    return ebb::lint::fail(4, error.what());
  }
}
