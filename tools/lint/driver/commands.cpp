#include "lint/driver/commands.hpp"

#include <filesystem>
#include <set>

#include <clang/Basic/Version.h>
#include <clang/Tooling/ArgumentsAdjusters.h>
#include <clang/Tooling/JSONCompilationDatabase.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/VirtualFileSystem.h>

#include "ebb/errors.hpp"

namespace ebb::lint {
namespace {

namespace fs = std::filesystem;
namespace tooling = clang::tooling;

bool is_file(const fs::path& path) { return llvm::sys::fs::is_regular_file(path.string()); }

fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(path, ignored);
}

/// Clang looks for `stddef.h` and its other headers beside its own executable, which this is not.
std::string resource_folder(const fs::path& prefix) {
  const fs::path version = fs::path("clang") / CLANG_VERSION_MAJOR_STRING;
  std::vector<fs::path> candidates{prefix / "lib" / version};
  if (Dl_info library; dladdr(reinterpret_cast<void*>(&clang::getClangFullVersion), &library) != 0)
    candidates.push_back(resolved(library.dli_fname).parent_path() / version);
  candidates.push_back(EBB_LLVM_LIBRARY_DIR / version);
  for (const char* name : {"clang-" CLANG_VERSION_MAJOR_STRING, "clang"}) {
    if (const auto path = llvm::sys::findProgramByName(name))
      candidates.push_back(resolved(*path).parent_path().parent_path() / "lib" / version);
  }
  const auto found = llvm::find_if(candidates, [](const fs::path& one) { return is_file(one / "include/stddef.h"); });
  return found != candidates.end() ? found->string() : "";
}

void check_readable(const std::string& file) {
  if (const std::error_code error = llvm::sys::fs::access(file, llvm::sys::fs::AccessMode::Exist))
    throw UsageError(fmt::format("cannot read '{}': {}", file, error.message()));
  if (!is_file(file))
    throw UsageError(fmt::format("'{}' is not a file; give C or C++ files, or a build folder after -p", file));
  if (file.ends_with(".ebb")) throw UsageError(fmt::format("'{}' is not C or C++; 'ebb check' is for models", file));
}

/// In the file's folder or one above it, or in a `build` there.
std::string nearest_database(const std::string& file) {
  for (fs::path folder = resolved(fs::absolute(file)); folder.has_relative_path();) {
    folder = folder.parent_path();
    for (const char* name : {"compile_commands.json", "build/compile_commands.json"}) {
      if (is_file(folder / name)) return folder / name;
    }
  }
  return "";
}

std::unique_ptr<tooling::CompilationDatabase> load_database(const fs::path& given) {
  const fs::path file = is_file(given) ? given : given / "compile_commands.json";
  if (!is_file(file)) {
    throw UsageError(
        fmt::format("there is no '{}'; CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON", file.string()));
  }
  std::string why;
  auto database =
      tooling::JSONCompilationDatabase::loadFromFile(file.string(), why, tooling::JSONCommandLineSyntax::Gnu);
  if (database == nullptr) throw UsageError(fmt::format("cannot read '{}': {}", file.string(), why));
  // A header, or a file that is not built yet, borrows the flags of the most similar file.
  return tooling::inferMissingCompileCommands(
      tooling::expandResponseFiles(std::move(database), llvm::vfs::createPhysicalFileSystem()));
}

/// By the last `-x`, and failing that by the file's name.
bool is_cpp(const fs::path& file, const std::vector<std::string>& flags) {
  std::string language;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (flags[i].starts_with("-x"))
      language = flags[i] == "-x" && i + 1 < flags.size() ? flags[i + 1] : flags[i].substr(2);
  }
  return language.empty() ? file.extension() != ".c" && file.extension() != ".h" : language.starts_with("c++");
}

bool is_source(const std::string& file) {
  static const std::set<fs::path> extensions{".c", ".cc", ".cpp", ".cxx", ".c++", ".C"};
  return extensions.contains(fs::path(file).extension());
}

Command from_flags(const std::string& file, const std::vector<std::string>& flags) {
  Command command{file, fs::current_path(), {"clang"}};
  if (is_cpp(file, flags)) command.words.emplace_back("-std=gnu++20");
  llvm::append_range(command.words, flags);
  command.words.push_back(fs::absolute(file));
  return command;
}

/// Parses and writes nothing, whatever the build would do.
void adapt(Command& command, const std::vector<std::string>& before, const std::vector<std::string>& after) {
  for (const auto& adjust : {tooling::getClangStripOutputAdjuster(), tooling::getClangSyntaxOnlyAdjuster(),
                             tooling::getClangStripDependencyFileAdjuster()})
    command.words = adjust(command.words, command.file);
  std::vector<std::string> words{command.words.front()};
  llvm::append_range(words, before);
  for (std::size_t i = 1; i < command.words.size(); ++i) {
    const std::string& word = command.words[i];
    // Given to the driver, it would pick up a header that another compiler has precompiled.
    if (word == "-include" && i + 1 < command.words.size() && command.words[i - 1] != "-Xclang") {
      words.insert(words.end(), {"-Xclang", word, "-Xclang", command.words[++i]});
    } else if (word == "-include-pch" && command.words[i - 1] == "-Xclang") {
      words.pop_back();
      i += 2;
    } else if (word != "-E" && word != "-pedantic-errors" && !word.starts_with("-Werror") &&
               !word.starts_with("-Wp,-M")) {
      words.push_back(word);
    }
  }
  words.insert(llvm::find(words, "--"), after.begin(), after.end());
  command.words = std::move(words);
}

}  // namespace

std::vector<Command> commands_for(const Inputs& inputs, const std::string& executable) {
  if (inputs.flags && !inputs.database.empty())
    throw UsageError("give either -p or flags after '--'; --extra-arg adds to -p");
  if (inputs.files.empty() && inputs.database.empty())
    throw UsageError("give the files to lint, or a build folder after -p");
  std::ranges::for_each(inputs.files, check_readable);
  const std::string database_path =
      inputs.flags || !inputs.database.empty() ? inputs.database : nearest_database(inputs.files.front());
  const auto database = database_path.empty() ? nullptr : load_database(database_path);
  std::vector<std::string> files = inputs.files;
  if (files.empty()) {
    llvm::copy_if(database->getAllFiles(), std::back_inserter(files), is_source);
    std::ranges::sort(files);
    if (files.empty())
      throw UsageError(fmt::format("the compilation database in '{}' has no C or C++ file", database_path));
  }

  std::vector<Command> commands;
  std::set<fs::path> seen;
  for (const std::string& file : files) {
    if (!seen.insert(resolved(file)).second) continue;
    auto found = database != nullptr ? database->getCompileCommands(fs::absolute(file).lexically_normal().string())
                                     : std::vector<tooling::CompileCommand>();
    std::erase_if(found, [](const tooling::CompileCommand& one) { return one.CommandLine.empty(); });
    if (found.empty()) commands.push_back(from_flags(file, inputs.flags.value_or(std::vector<std::string>())));
    for (tooling::CompileCommand& one : found)
      commands.push_back({file, one.Directory, std::move(one.CommandLine), true});
  }

  const fs::path prefix = fs::path(executable).parent_path().parent_path();
  std::vector<std::string> before{"-DEBB_LINT", "-idirafter", prefix / "include"};
  if (const std::string resources = resource_folder(prefix); !resources.empty())
    before.push_back("-resource-dir=" + resources);
  // GCC 12 only warns of these, and many models were written for it.
  std::vector<std::string> after{"-w",
                                 "-Wno-implicit-function-declaration",
                                 "-Wno-implicit-int",
                                 "-Wno-int-conversion",
                                 "-Wno-incompatible-function-pointer-types",
                                 "-Wno-return-mismatch",
                                 "-Wno-c++11-narrowing",
                                 "-Wno-register",
                                 "-fno-caret-diagnostics"};
  llvm::append_range(after, inputs.extra_flags);
  for (Command& command : commands) adapt(command, before, after);
  return commands;
}

}  // namespace ebb::lint
