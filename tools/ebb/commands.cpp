#include "ebb/commands.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <llvm/Support/Program.h>
#include <unistd.h>

#include "diagnostics/render.hpp"
#include "ebb/cache.hpp"
#include "ebb/console.hpp"
#include "ebb/errors.hpp"
#include "source/read.hpp"

namespace ebb::tool {
namespace {

namespace fs = std::filesystem;
using compiler::Compilation;

constexpr int errors_in_model = 1;

/// Shows the diagnostics, and calls `use` if there were no errors.
template <class Use>
int with_model(const Request& request, Use use) {
  const Compilation compilation(request.model, compiler::read_source(request.model));
  if (request.format == "json") {
    print(render_json(compilation.diagnostics(), compilation.sources()));
  } else {
    show(compilation.diagnostics(), compilation.sources());
  }
  if (!compilation.succeeded()) return errors_in_model;
  use(compilation);
  return 0;
}

void refuse_to_overwrite_model(const Request& request, const fs::path& output) {
  std::error_code ignored;
  if (output.extension() == ".ebb" || fs::equivalent(output, request.model, ignored)) {
    throw UsageError(fmt::format("'{}' names a model, so it will not be overwritten", output.string()));
  }
}

std::string for_make(const fs::path& path) {
  std::string text;
  std::error_code ignored;
  // After a symbolic link, `..` is not the folder that the text suggests.
  const bool goes_up = std::find(path.begin(), path.end(), "..") != path.end();
  const fs::path folder =
      goes_up ? fs::weakly_canonical(fs::absolute(path).parent_path(), ignored) : fs::absolute(path).parent_path();
  for (const char c : (folder / path.filename()).lexically_normal().string()) {
    if (c == ' ' || c == '#' || c == ':' || c == '$') text += c == '$' ? '$' : '\\';
    text += c;
  }
  return text;
}

std::string make_rules(const fs::path& source, const fs::path& header, std::span<const fs::path> files) {
  std::string text = fmt::format("{} {}:", for_make(source), for_make(header));
  for (const fs::path& file : files) text += " " + for_make(file);
  // A rule of its own lets a module be deleted.
  for (const fs::path& module : files.subspan(1)) text += fmt::format("\n{}:", for_make(module));
  return text + "\n";
}

/// The generated files have this name, and an extension after it.
std::string generated_stem(const Request& request) {
  const fs::path model(request.model);
  const std::string stem = (model.extension() == ".ebb" ? model.stem() : model.filename()).string() + ".ebb";
  if (stem.find_first_of("\"\\\n\r") != std::string::npos) {
    throw UsageError(fmt::format("C++ cannot include a file named after '{}': rename the model", request.model));
  }
  return stem;
}

BuiltProgram build_program(const Request& request, const Compilation& compilation) {
  const Toolchain toolchain(request.ebb_executable, request.mpi);
  if (request.links.empty()) {
    if (const auto needed = compilation.host_functions(); !needed.empty())
      throw UsageError(fmt::format("the model calls extern fn '{}': give its C++ with --link FILE", *needed.begin()));
    return build_cached(compilation, toolchain);
  }
  for (const std::string& link : request.links) {
    if (access(link.c_str(), R_OK) != 0)
      throw UsageError(fmt::format("cannot read '{}': {}", link, std::generic_category().message(errno)));
  }
  return build_linked(compilation, toolchain, generated_stem(request) + ".hpp", request.links);
}

/// Replaces this process with the program that is open as `descriptor`.
[[noreturn]] void become(const fs::path& program, int descriptor, std::string name, std::vector<std::string> words) {
  std::vector<char*> argv{name.data()};
  argv.reserve(words.size() + 2);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  if (descriptor >= 0) fexecve(descriptor, argv.data(), environ);
  throw ResourceError(fmt::format("cannot start '{}': {}", program.string(), std::generic_category().message(errno)));
}

}  // namespace

int check(const Request& request) {
  return with_model(request, [](const Compilation&) {});
}

int explain(const Request& request) {
  return with_model(request, [](const Compilation& compilation) { print(compilation.explain()); });
}

int compile(const Request& request) {
  const std::string stem = generated_stem(request);
  if (!request.depfile.empty()) refuse_to_overwrite_model(request, request.depfile);
  return with_model(request, [&](const Compilation& compilation) {
    const compiler::CppFiles files = compilation.emit(stem + ".hpp");
    const fs::path header = fs::path(request.output) / (stem + ".hpp");
    const fs::path source = fs::path(request.output) / (stem + ".cpp");
    create_folder(request.output);
    if (!request.keep_header || !holds(header, files.header)) write_file(header, files.header);
    write_file(source, files.source);
    if (!request.depfile.empty()) write_file(request.depfile, make_rules(source, header, compilation.files()));
  });
}

int build(const Request& request) {
  const fs::path output = request.output.empty() ? fs::path(request.model).stem() : fs::path(request.output);
  refuse_to_overwrite_model(request, output);
  for (const std::string& link : request.links) {
    if (std::error_code ignored; fs::equivalent(output, link, ignored))
      throw UsageError(fmt::format("'{}' is to be linked, so it will not be overwritten", link));
  }
  return with_model(request, [&](const Compilation& compilation) {
    create_folder(output.parent_path());
    install_program(build_program(request, compilation).path, output);
  });
}

int run(const Request& request) {
  return with_model(request, [&](const Compilation& compilation) {
    BuiltProgram program = build_program(request, compilation);
    // Starting it from a descriptor lets a temporary folder be removed first.
    const int descriptor = open(program.path.c_str(), O_RDONLY | O_CLOEXEC);
    program.folder.reset();
    become(program.path, descriptor, fs::path(request.model).stem(), request.run_options);
  });
}

int lint(const Request& request) {
  std::string linter = request.ebb_executable.parent_path() / "ebb-lint";
  if (access(linter.c_str(), X_OK) != 0) {
    const auto on_path = llvm::sys::findProgramByName("ebb-lint");
    if (!on_path) {
      throw UsageError(
          "'ebb-lint' is neither beside ebb nor on the path. Install the ebb-lint package, or run 'tools/dev build'");
    }
    linter = *on_path;
  }
  become(linter, open(linter.c_str(), O_RDONLY | O_CLOEXEC), linter, request.run_options);
}

}  // namespace ebb::tool
