#include <algorithm>
#include <atomic>
#include <chrono>
#include <deque>
#include <exception>
#include <system_error>
#include <thread>

#include <fmt/core.h>
#include <pthread.h>
#include <sched.h>

#include "ebb/errors.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

void relax() {
#ifdef __x86_64__
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

// Linux may start a thread on its creator's processor, and take ten milliseconds to move it. This does not pin it.
void nudge_away(std::thread& thread) {
  cpu_set_t allowed;
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(static_cast<std::size_t>(here), &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) == 0) {
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
  }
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
  ThreadScheduler() { seats_.emplace_back(); }
  ~ThreadScheduler() override { ThreadScheduler::dismiss(); }

  void run(Job& job, unsigned workers, const std::function<void()>& heartbeat) override {
    job_ = &job;
    oversubscribed_ = workers > processors_;
    hire(workers);
    unfinished_.store(workers - 1, std::memory_order_relaxed);
    for (unsigned worker = 1; worker < workers; ++worker) call(seats_[worker]);
    drive(0, seats_.front(), heartbeat);
    for (Backoff backoff(oversubscribed_); unfinished_.load(std::memory_order_acquire) != 0;) backoff.wait();
    if (error_) {
      dismiss();
      std::rethrow_exception(error_);
    }
  }

  void dismiss() noexcept override {
    job_ = nullptr;
    for (Seat& seat : seats_) call(seat);
    for (; seats_.size() > 1; seats_.pop_back()) {
      if (seats_.back().thread.joinable()) seats_.back().thread.join();
    }
  }

  [[nodiscard]] double busy_seconds(unsigned worker) const override {
    if (worker >= seats_.size()) return 0;
    return std::chrono::duration<double>(seats_[worker].busy.load(std::memory_order_relaxed)).count();
  }

 private:
  struct alignas(64) Seat {
    std::atomic<std::uint32_t> calls = 0;
    std::atomic<Clock::duration> busy{};
    Pace pace;
    std::thread thread;
  };

  void hire(unsigned workers) {
    try {
      while (seats_.size() < workers) {
        const auto worker = static_cast<unsigned>(seats_.size());
        Seat& seat = seats_.emplace_back();
        seat.thread = std::thread([this, worker, &seat] { serve(worker, seat); });
        nudge_away(seat.thread);
      }
    } catch (const std::system_error& error) {
      dismiss();
      throw ResourceError(fmt::format("cannot start {} threads: {}", workers, error.code().message()));
    }
  }

  static void call(Seat& seat) {
    seat.calls.fetch_add(1, std::memory_order_release);  // Publishes all that the caller did since the last run.
    seat.calls.notify_one();
  }

  void serve(unsigned worker, Seat& seat) {
    for (std::uint32_t answered = 0;; ++answered) {
      // A host that runs in short slices comes back sooner than a sleeping thread could wake.
      for (const auto start = Clock::now(); seat.calls.load(std::memory_order_acquire) == answered;) {
        if (Clock::now() - start > 200us) seat.calls.wait(answered, std::memory_order_acquire);
        std::this_thread::yield();
      }
      if (job_ == nullptr) return;
      drive(worker, seat, {});
      unfinished_.fetch_sub(1, std::memory_order_release);
    }
  }

  void drive(unsigned worker, Seat& seat, const std::function<void()>& heartbeat) noexcept {
    try {
      step_until_done(worker, seat, heartbeat);
    } catch (...) {
      if (!aborted_.exchange(true)) error_ = std::current_exception();
    }
  }

  void step_until_done(unsigned worker, Seat& seat, const std::function<void()>& heartbeat) {
    Backoff backoff(oversubscribed_);
    for (auto before = Clock::now(); !aborted_.load(std::memory_order_relaxed);) {
      const Step step = job_->step(worker, seat.pace.events());
      if (step == Step::done) break;
      if (step == Step::waiting) backoff.wait();
      const auto after = Clock::now();
      if (step != Step::waiting) backoff.reset();
      if (step >= Step::worked) {
        seat.pace.observe(step, after - before);
        seat.busy.store(seat.busy.load(std::memory_order_relaxed) + (after - before), std::memory_order_relaxed);
      }
      if (heartbeat && after - last_heartbeat_ > 250us) {
        last_heartbeat_ = after;
        heartbeat();
      }
      before = after;
    }
  }

  const unsigned processors_ = available_processors();
  Job* job_ = nullptr;
  bool oversubscribed_ = false;
  std::atomic<bool> aborted_ = false;
  std::atomic<unsigned> unfinished_ = 0;
  std::exception_ptr error_;
  Clock::time_point last_heartbeat_;
  std::deque<Seat> seats_;
};

}  // namespace

std::unique_ptr<Scheduler> make_thread_scheduler() { return std::make_unique<ThreadScheduler>(); }

unsigned available_processors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace ebb::detail
