#include "ebb/toolchain.hpp"

#include <csignal>
#include <cstdlib>
#include <initializer_list>
#include <set>

#include <fmt/format.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/StringSaver.h>

#include "ebb/errors.hpp"

namespace ebb::tool {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t log_bytes_shown = 4000;

/// Split as a shell would, with no expansion.
std::vector<std::string> words_of(const char* variable) {
  const char* value = std::getenv(variable);
  llvm::BumpPtrAllocator memory;
  llvm::StringSaver saver(memory);
  llvm::SmallVector<const char*> words;
  if (value != nullptr && llvm::sys::fs::can_execute(value) && fs::path(value).has_parent_path()) return {value};
  if (value != nullptr) llvm::cl::TokenizeGNUCommandLine(value, saver, words);
  return {words.begin(), words.end()};
}

/// What the variable names, or else the first of the `usual` programs that exists, or else nothing.
std::vector<std::string> find_command(const char* variable, std::initializer_list<const char*> usual) {
  std::vector<std::string> command = words_of(variable);
  if (command.empty()) {
    for (const char* name : usual) {
      if (const auto path = llvm::sys::findProgramByName(name)) return {*path};
    }
    return {};
  }
  const auto path = llvm::sys::findProgramByName(command.front());
  if (!path || !llvm::sys::fs::can_execute(*path)) {
    throw UsageError(fmt::format("the C++ compiler '{}', which {} names, was not found", command.front(), variable));
  }
  command.front() = *path;
  return command;
}

std::string stamp(const fs::path& path) {
  std::error_code ignored;
  return fmt::format("{} {} {}\n", fs::canonical(path, ignored).string(), fs::file_size(path, ignored),
                     fs::last_write_time(path, ignored).time_since_epoch().count());
}

volatile std::sig_atomic_t interrupted = 0;

}  // namespace

Toolchain::Toolchain(const fs::path& ebb_executable, bool mpi)
    : compiler_(find_command("CXX", {"c++", "g++", "clang++"})) {
  if (compiler_.empty()) throw UsageError("no C++ compiler was found: install g++ or clang++, or set CXX");
  if (mpi) wrapper_ = find_command("MPICXX", {"mpicxx"});
  if (mpi && wrapper_.empty()) {
    throw UsageError(
        "--mpi needs 'mpicxx': install Open MPI (on Debian, libopenmpi-dev and openmpi-bin), or set MPICXX");
  }
  const fs::path prefix = ebb_executable.parent_path().parent_path();
  include_ = prefix / "include";
  libraries_ = {prefix / "lib/libebb_program.a", prefix / "lib/libebb_runtime.a"};
  for (const fs::path& path : {include_ / "ebb/simulation.hpp", libraries_[0], libraries_[1]}) {
    if (!llvm::sys::fs::exists(path.string()))
      throw UsageError(fmt::format("Ebb's runtime is incomplete: '{}' is missing", path.string()));
  }
  flags_ = {"-std=c++20", "-O2", "-w", "-fno-math-errno", "-pthread"};
  if (mpi) flags_.emplace_back("-DOMPI_SKIP_MPICXX");
  for (std::string& flag : words_of("CXXFLAGS")) flags_.push_back(std::move(flag));
  // Last, because results depend on them.
  flags_.insert(flags_.end(), {"-fno-fast-math", "-ffp-contract=off", "-I", include_.string()});
}

std::string Toolchain::identity() const {
  std::set<std::string> stamps;
  // Behind a launcher such as ccache, the compiler is a later word.
  std::vector<std::string> commands = compiler_;
  commands.insert(commands.end(), wrapper_.begin(), wrapper_.end());
  for (const std::string& word : commands) {
    if (const auto path = llvm::sys::findProgramByName(word); path && !word.starts_with('-'))
      stamps.insert(stamp(*path));
  }
  for (const fs::path& library : libraries_) stamps.insert(stamp(library));
  for (const auto& entry : fs::recursive_directory_iterator(include_ / "ebb")) {
    if (entry.is_regular_file()) stamps.insert(stamp(entry.path()));
  }
  return fmt::format("{}\n{}\n{}", fmt::join(commands, "\n"), fmt::join(flags_, "\n"), fmt::join(stamps, ""));
}

void Toolchain::build(const fs::path& source, std::span<const std::string> links, const fs::path& program) const {
  // The wrapper knows where MPI is, and runs the compiler that this names.
  if (has_mpi() && !words_of("CXX").empty())
    setenv("OMPI_CXX", fmt::format("{}", fmt::join(compiler_, " ")).c_str(), 0);
  std::vector<std::string> command = has_mpi() ? wrapper_ : compiler_;
  command.insert(command.end(), flags_.begin(), flags_.end());
  command.insert(command.end(), {"-I", source.parent_path().string(), source.string()});
  for (const std::string& link : links) command.push_back(fs::absolute(link).string());
  command.insert(command.end(), libraries_.begin(), libraries_.end());
  command.insert(command.end(), {"-lfmt", "-o", program.string()});
  const std::vector<llvm::StringRef> words(command.begin(), command.end());
  const std::string log = program.string() + ".log";

  // The terminal interrupts the compiler too. Outliving it lets the caller clear up.
  const auto previous = std::signal(SIGINT, [](int) { interrupted = 1; });
  std::string why;
  const int status = llvm::sys::ExecuteAndWait(words.front(), words, std::nullopt, {"", log, log}, 0, 0, &why);
  std::signal(SIGINT, previous);
  if (interrupted != 0) throw Interrupted{};
  if (status == 0 && fs::exists(program)) return;
  const auto messages = llvm::MemoryBuffer::getFile(log);
  const std::string shown = messages ? (*messages)->getBuffer().take_front(log_bytes_shown).rtrim().str() : "";
  if (!links.empty() && why.empty())
    throw UsageError("cannot build the model with the files given to --link:\n" + shown);
  throw ResourceError(fmt::format("the C++ compiler '{}' failed{}. It must support C++20 and find {}.\n{}",
                                  command.front(), why.empty() ? "" : ": " + why, has_mpi() ? "fmt and MPI" : "fmt",
                                  shown));
}

}  // namespace ebb::tool
