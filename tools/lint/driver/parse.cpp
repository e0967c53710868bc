#include "lint/driver/parse.hpp"

#include <atomic>

#include <clang/AST/ASTConsumer.h>
#include <clang/Basic/DiagnosticDriver.h>
#include <clang/Basic/FileManager.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Tooling/Tooling.h>
#include <fmt/core.h>
#include <llvm/Support/VirtualFileSystem.h>
#include <llvm/Support/thread.h>

#include "lint/checks/source.hpp"
#include "lint/checks/unit.hpp"
#include "lint/report/files.hpp"

namespace ebb::lint {
namespace {

/// Clang's parser and graph builder recurse once for each level of nesting in the source.
constexpr unsigned stack_bytes = 256U << 20U;

class ErrorCollector : public clang::DiagnosticConsumer {
 public:
  ErrorCollector(const Command& command, std::vector<Finding>& errors) : command_(command), errors_(errors) {}

  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override {
    const bool is_note = level == clang::DiagnosticsEngine::Note;
    if (!is_note) is_kept_ = level >= clang::DiagnosticsEngine::Error && !is_another_compilers_flag(diagnostic.getID());
    if (!is_kept_) return;
    llvm::SmallString<128> text;
    diagnostic.FormatDiagnostic(text);
    Place place;
    if (diagnostic.hasSourceManager() && diagnostic.getLocation().isValid()) {
      const clang::SourceManager& sources = diagnostic.getSourceManager();
      const auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(diagnostic.getLocation()));
      place = place_in(sources, file, offset, offset);
    }
    if (is_note) return errors_.back().notes.push_back({place, text.str().str()});
    errors_.push_back(
        {Check::compile, place, (place.file.empty() ? shown_path(command_.file) + ": " : "") + text.str().str()});
  }

 private:
  [[nodiscard]] bool is_another_compilers_flag(unsigned id) const {
    return command_.is_from_database &&
           (id == clang::diag::err_drv_unknown_argument || id == clang::diag::err_drv_unknown_argument_with_suggestion);
  }

  const Command& command_;
  std::vector<Finding>& errors_;
  bool is_kept_ = false;
};

class Checker : public clang::ASTConsumer {
 public:
  Checker(const Settings& settings, std::optional<Facts>& facts) : settings_(settings), facts_(facts) {}

  void HandleTranslationUnit(clang::ASTContext& context) override {
    if (!context.getDiagnostics().hasErrorOccurred()) facts_ = check_unit(context, settings_);
  }

 private:
  const Settings& settings_;
  std::optional<Facts>& facts_;
};

class CheckAction : public clang::ASTFrontendAction {
 public:
  explicit CheckAction(std::unique_ptr<Checker> checker) : checker_(std::move(checker)) {}

  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance& /*compiler*/,
                                                        llvm::StringRef /*file*/) override {
    return std::move(checker_);
  }

 private:
  std::unique_ptr<Checker> checker_;
};

Facts check_file(const Command& command, const Settings& settings) {
  std::vector<Finding> errors;
  std::optional<Facts> facts;
  // Its own, because the process has only one working directory.
  const llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> disk(llvm::vfs::createPhysicalFileSystem());
  if (const std::error_code error = disk->setCurrentWorkingDirectory(command.directory)) {
    errors.push_back({Check::compile,
                      {},
                      fmt::format("cannot enter '{}', where '{}' is built: {}", command.directory,
                                  shown_path(command.file), error.message())});
  } else {
    const auto files = llvm::makeIntrusiveRefCnt<clang::FileManager>(clang::FileSystemOptions(), disk);
    ErrorCollector collector(command, errors);
    clang::tooling::ToolInvocation invocation(
        command.words, std::make_unique<CheckAction>(std::make_unique<Checker>(settings, facts)), files.get());
    invocation.setDiagnosticConsumer(&collector);
    invocation.run();
  }
  if (errors.empty() && facts) return *std::move(facts);
  if (errors.empty())
    errors.push_back(
        {Check::compile, {}, fmt::format("'{}' could not be parsed as C or C++", shown_path(command.file))});
  Facts failure;
  failure.findings = std::move(errors);
  return failure;
}

}  // namespace

std::vector<Facts> check_files(const std::vector<Command>& commands, const Settings& settings, unsigned jobs) {
  std::vector<Facts> all(commands.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t index = next++; index < commands.size(); index = next++)
      all[index] = check_file(commands[index], settings);
  };
  std::vector<llvm::thread> threads;
  while (threads.size() < std::min<std::size_t>(jobs, commands.size()))
    threads.emplace_back(std::optional(stack_bytes), work);
  for (llvm::thread& thread : threads) thread.join();
  return all;
}

}  // namespace ebb::lint
