#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#include <fmt/core.h>
#include <sched.h>

#include "ebb/errors.hpp"
#include "engine/scheduler.hpp"

namespace ebb::detail {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

/// Waits for another worker: by spinning while it may be running, then by yielding, then by sleeping. A sleep is
/// shorter than the wait that precedes one, so two workers cannot put each other to sleep in turns.
class Backoff {
 public:
  explicit Backoff(bool oversubscribed) : spins_max_(oversubscribed ? 0 : 200) {}

  void reset() { waits_ = 0; }
  void wait() {
    if (waits_ < spins_max_) {
      ++waits_;
      relax();
      return;
    }
    if (waits_ == spins_max_) {
      ++waits_;
      since_ = Clock::now();
    }
    if (Clock::now() - since_ < 2ms) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(200us);
    }
  }

 private:
  unsigned spins_max_;
  unsigned waits_ = 0;
  Clock::time_point since_;
};

/// Sizes a step to a length of time, so that slow handlers do not delay messages, progress or cancellation.
class Pace {
 public:
  [[nodiscard]] std::size_t events() const { return events_; }

  void observe(Step step, Clock::duration took) {
    if (took > 2 * target) events_ = std::max<std::size_t>(1, events_ / 2);
    if (took < target && step == Step::full) events_ = std::min<std::size_t>(2 * events_, 4096);
  }

 private:
  static constexpr auto target = 40us;
  std::size_t events_ = 1;
};

class ThreadScheduler final : public Scheduler {
 public:
  ThreadScheduler() = default;
  ~ThreadScheduler() override { dismiss(); }

  void run(Protocol& protocol, unsigned workers, const std::function<void()>& heartbeat) override {
    if (paces_.empty()) hire(workers);
    protocol_ = &protocol;
    busy_.store(workers - 1, std::memory_order_relaxed);
    generation_.fetch_add(1, std::memory_order_release);  // Publishes all that the caller did since the last run.
    generation_.notify_all();
    drive(0, &heartbeat);
    for (Backoff backoff(oversubscribed_); busy_.load(std::memory_order_acquire) != 0;) backoff.wait();
    if (error_) {
      dismiss();
      std::rethrow_exception(error_);
    }
  }

 private:
  void hire(unsigned workers) {
    paces_.resize(workers);
    oversubscribed_ = workers > available_processors();
    try {
      for (unsigned worker = 1; worker < workers; ++worker) threads_.emplace_back([this, worker] { serve(worker); });
    } catch (const std::system_error& error) {
      dismiss();
      throw ResourceError(fmt::format("cannot start {} threads: {}", workers, error.code().message()));
    }
  }

  void dismiss() {
    protocol_ = nullptr;
    generation_.fetch_add(1, std::memory_order_release);
    generation_.notify_all();
    for (std::thread& thread : threads_) thread.join();
    threads_.clear();
  }

  void serve(unsigned worker) {
    for (std::uint32_t seen = 0;; ++seen) {
      // A host that runs in short slices comes back sooner than a sleeping thread could wake.
      for (const auto start = Clock::now(); generation_.load(std::memory_order_acquire) == seen;) {
        if (Clock::now() - start > 200us) generation_.wait(seen, std::memory_order_acquire);
        if (oversubscribed_) std::this_thread::yield();
      }
      if (protocol_ == nullptr) return;
      drive(worker, nullptr);
      busy_.fetch_sub(1, std::memory_order_release);
    }
  }

  void drive(unsigned worker, const std::function<void()>* heartbeat) noexcept {
    try {
      step_until_done(worker, heartbeat);
    } catch (...) {
      if (!aborted_.exchange(true)) error_ = std::current_exception();
    }
  }

  void step_until_done(unsigned worker, const std::function<void()>* heartbeat) {
    Backoff backoff(oversubscribed_);
    Pace pace = paces_[worker];
    for (auto before = Clock::now(); !aborted_.load(std::memory_order_relaxed);) {
      const Step step = protocol_->step(worker, pace.events());
      if (step == Step::done) break;
      if (step == Step::waiting) backoff.wait();
      const auto after = Clock::now();
      if (step != Step::waiting) {
        backoff.reset();
        pace.observe(step, after - before);
      }
      if (heartbeat != nullptr && after - last_heartbeat_ > 100ms) {
        last_heartbeat_ = after;
        (*heartbeat)();
      }
      before = after;
    }
    paces_[worker] = pace;
  }

  Protocol* protocol_ = nullptr;
  bool oversubscribed_ = false;
  std::atomic<bool> aborted_ = false;
  std::atomic<std::uint32_t> generation_ = 0;
  std::atomic<unsigned> busy_ = 0;
  std::exception_ptr error_;
  Clock::time_point last_heartbeat_ = Clock::now();
  std::vector<Pace> paces_;
  std::vector<std::thread> threads_;
};

}  // namespace

std::unique_ptr<Scheduler> make_thread_scheduler() { return std::make_unique<ThreadScheduler>(); }

unsigned available_processors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace ebb::detail
