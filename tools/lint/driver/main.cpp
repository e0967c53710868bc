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
  if (const std::size_t changed = options->fix && compiles ? apply_fixes(findings, files) : 0; changed != 0) {
    const std::size_t before = count_of(findings, "warning");
    files = {};
    findings = lint(commands, *options, files);
    fmt::print(stderr, "ebb lint: changed {} file{}; {} of {} findings remain\n", changed, changed == 1 ? "" : "s",
               count_of(findings, "warning"), before);
  }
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
