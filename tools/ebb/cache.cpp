#include "ebb/cache.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/SHA256.h>
#include <unistd.h>

#include "ebb/errors.hpp"

namespace ebb::tool {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t programs_kept = 200;
constexpr std::string_view program_prefix = "ebb-program-";
constexpr std::string_view building_prefix = "ebb-building-";

/// Empty if there is none that can be written.
fs::path cache_folder() {
  if (const char* chosen = std::getenv("EBB_CACHE_DIR"); chosen != nullptr && *chosen != '\0') {
    create_folder(chosen);
    return fs::absolute(chosen);
  }
  llvm::SmallString<128> usual;
  if (!llvm::sys::path::cache_directory(usual)) return {};
  const fs::path folder = fs::absolute(fs::path(usual.c_str()) / "ebb");
  std::error_code ignored;
  fs::create_directories(folder, ignored);
  return access(folder.c_str(), W_OK) == 0 ? folder : fs::path();
}

// Nothing used in the last hour goes, so no other run loses what it is about to start.
void prune(const fs::path& folder) {
  std::error_code ignored;
  const auto old = fs::file_time_type::clock::now() - std::chrono::hours(1);
  std::vector<std::pair<fs::file_time_type, fs::path>> programs;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    const auto used = entry.last_write_time(ignored);
    if (name.starts_with(program_prefix)) programs.emplace_back(used, entry.path());
    if (name.starts_with(building_prefix) && used < old - std::chrono::hours(23)) fs::remove_all(entry.path(), ignored);
  }
  std::sort(programs.rbegin(), programs.rend());
  for (std::size_t i = programs_kept; i < programs.size(); ++i) {
    if (programs[i].first < old) fs::remove(programs[i].second, ignored);
  }
}

compiler::CppFiles emit_program(const compiler::Compilation& compilation, const std::string& header, bool mpi) {
  compiler::CppFiles files = compilation.emit(header);
  // One translation unit compiles faster than two. `main` avoids the model's own name, which may be a macro.
  files.source = fmt::format(
      "#include <ebb/detail/{}.hpp>\n{}\nint main(int argc, char** argv) {{\n"
      "  return ebb::detail::{}<ebb::generated::Code::Model>(argc, argv);\n}}\n",
      mpi ? "ranks/mpi_program" : "program/program", files.source, mpi ? "run_mpi_program" : "run_program");
  return files;
}

BuiltProgram build_aside(const fs::path& cache, const compiler::CppFiles& files, const std::string& header,
                         const Toolchain& toolchain, std::span<const std::string> links) {
  auto folder =
      std::make_unique<TemporaryFolder>((cache.empty() ? fs::temp_directory_path() : cache) / building_prefix);
  const fs::path program = folder->path() / "model";
  write_file(folder->path() / header, files.header);
  write_file(folder->path() / "model.cpp", files.source);
  toolchain.build(folder->path() / "model.cpp", links, program);
  return {program, std::move(folder)};
}

}  // namespace

BuiltProgram build_linked(const compiler::Compilation& compilation, const Toolchain& toolchain,
                          const std::string& header, std::span<const std::string> links) {
  return build_aside(cache_folder(), emit_program(compilation, header, toolchain.has_mpi()), header, toolchain, links);
}

BuiltProgram build_cached(const compiler::Compilation& compilation, const Toolchain& toolchain) {
  const std::string header = "model.hpp";
  const compiler::CppFiles files = emit_program(compilation, header, toolchain.has_mpi());
  const std::string inputs = toolchain.identity() + files.header + files.source;
  const fs::path cache = cache_folder();
  const fs::path cached =
      cache / (std::string(program_prefix) +
               llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(inputs)), true).substr(0, 32));
  std::error_code error;
  if (!cache.empty() && access(cached.c_str(), X_OK) == 0 && fs::file_size(cached, error) > 0) {
    fs::last_write_time(cached, fs::file_time_type::clock::now(), error);
    return {cached, nullptr};
  }

  BuiltProgram built = build_aside(cache, files, header, toolchain, {});
  if (cache.empty()) return built;
  fs::rename(built.path, cached);
  prune(cache);
  return {cached, nullptr};
}

}  // namespace ebb::tool
