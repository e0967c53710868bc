#include "program/explore/processes.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <deque>
#include <system_error>

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ebb/errors.hpp"

namespace ebb::detail {
namespace {

/// A child process, and the shared memory in which it leaves its result.
class Child {
 public:
  explicit Child(std::size_t values)
      : values_(values), memory_(mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) {
    if (memory_ == MAP_FAILED) throw std::bad_alloc();
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (pid_ != 0 && kill(pid_, SIGKILL) == 0) waitpid(pid_, nullptr, 0);
    munmap(memory_, bytes());
  }

  [[nodiscard]] bool is_idle() const { return pid_ == 0; }
  [[nodiscard]] std::size_t run() const { return run_; }

  /// Returns false if the system has no process to spare.
  bool start(const Batch& batch, std::size_t run, const sigset_t& usual_signals) {
    header().is_written = false;
    const pid_t parent = getpid();
    const pid_t pid = fork();
    if (pid == 0) be_child(batch, run, parent, usual_signals);
    pid_ = std::max(pid, 0);
    run_ = run;
    return pid > 0;
  }

  /// Empty while it runs.
  std::optional<RunResult> result() {
    int status = 0;
    if (pid_ == 0 || waitpid(pid_, &status, WNOHANG) != pid_) return std::nullopt;
    pid_ = 0;
    if (header().is_written) return RunResult{header().status, header().text.data(), {values(), values() + values_}};
    return RunResult{
        ExitStatus::resource_limit,
        WIFSIGNALED(status)
            ? fmt::format("the process was ended by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)))
            : fmt::format("the process exited early, with status {}", WEXITSTATUS(status))};
  }

 private:
  struct alignas(double) Header {
    bool is_written;
    ExitStatus status;
    std::array<char, 8192> text;
  };

  [[nodiscard]] std::size_t bytes() const { return sizeof(Header) + values_ * sizeof(double); }
  [[nodiscard]] Header& header() const { return *static_cast<Header*>(memory_); }
  [[nodiscard]] double* values() const { return reinterpret_cast<double*>(&header() + 1); }

  // It never returns or unwinds, since the stack above holds the parent's files.
  // NOLINTNEXTLINE(bugprone-exception-escape): terminating is a failed run like any other.
  [[noreturn]] void be_child(const Batch& batch, std::size_t run, pid_t parent,
                             const sigset_t& usual_signals) const noexcept {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(1);
    std::signal(SIGINT, SIG_IGN);  // The terminal signals every process, and the parent deals with it.
    sigprocmask(SIG_SETMASK, &usual_signals, nullptr);
    const RunResult result = batch.make_run(run);
    header().status = result.status;
    header().text[result.text.copy(header().text.data(), header().text.size() - 1)] = '\0';
    std::ranges::copy(result.values, values());
    header().is_written = true;
    _exit(0);
  }

  std::size_t values_;
  void* memory_;
  pid_t pid_ = 0;
  std::size_t run_ = 0;
};

/// While it lives, the signals that matter wait to be asked for.
class AwaitedSignals {
 public:
  AwaitedSignals() {
    std::signal(SIGCHLD, SIG_DFL);
    sigemptyset(&awaited_);
    for (const int signal : {SIGCHLD, SIGINT, SIGTERM}) sigaddset(&awaited_, signal);
    sigprocmask(SIG_BLOCK, &awaited_, &usual);
  }
  AwaitedSignals(const AwaitedSignals&) = delete;
  AwaitedSignals& operator=(const AwaitedSignals&) = delete;
  ~AwaitedSignals() { sigprocmask(SIG_SETMASK, &usual, nullptr); }

  /// Returns false for an interruption.
  [[nodiscard]] bool wait() const {
    const int signal = sigwaitinfo(&awaited_, nullptr);
    return signal != SIGINT && signal != SIGTERM;
  }

  sigset_t usual{};

 private:
  sigset_t awaited_{};
};

}  // namespace

std::vector<std::optional<RunResult>> run_in_processes(const Batch& batch) {
  std::vector<std::optional<RunResult>> results(batch.runs);
  const AwaitedSignals signals;
  std::deque<Child> children;
  while (children.size() < std::min<std::size_t>(batch.jobs, batch.runs)) children.emplace_back(batch.values_per_run);
  std::size_t started = 0;
  std::size_t finished = 0;
  do {
    for (Child& child : children) {
      if (std::optional<RunResult> result = child.result()) {
        results[child.run()] = std::move(result);
        batch.on_progress(++finished);
      }
      if (child.is_idle() && started < batch.runs && child.start(batch, started, signals.usual)) ++started;
    }
    if (started == finished && started < batch.runs) {
      results[started++] = {ExitStatus::resource_limit,
                            "cannot start a process: " + std::generic_category().message(errno)};
      ++finished;
      raise(SIGCHLD);
    }
  } while (finished < batch.runs && signals.wait());
  return results;
}

}  // namespace ebb::detail
