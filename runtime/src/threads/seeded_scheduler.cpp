#include "threads/seeded_scheduler.hpp"

#include <numeric>
#include <vector>

namespace ebb::detail {

void SeededScheduler::run(Job& job, unsigned workers, const std::function<void()>& heartbeat) {
  std::vector<unsigned> active(workers);
  std::iota(active.begin(), active.end(), 0);
  std::vector<std::uint64_t> stalled_until(workers);
  for (std::uint64_t turn = 0, waits = 0; !active.empty(); ++turn) {
    const unsigned worker = active[random_.next() % active.size()];
    if (turn < stalled_until[worker]) continue;
    if (one_in(64)) stalled_until[worker] = turn + (std::uint64_t{4} << random_.next() % 5);
    if (one_in(4)) {
      job.delay(worker,
                {.gvt = one_in(3), .inbox = one_in(2), .outboxes = random_.next(), .anti_messages_pass = one_in(2)});
    }
    const Step step = take_turn(job, worker);
    if (worker == 0 && step != Step::waiting && heartbeat) heartbeat();
    if (step == Step::done) std::erase(active, worker);
    waits = step == Step::waiting ? waits + 1 : 0;
    if (waits > waits_max_ * workers) throw Mismatch("no progress: every worker waits for another");
  }
}

Step SeededScheduler::take_turn(Job& job, unsigned worker) {
  const std::size_t events = std::size_t{1} << random_.next() % 8;
  for (Step best = Step::waiting;;) {
    const Step step = job.step(worker, events);
    job.audit();
    if (step == Step::waiting) return best;
    if (step == Step::done || one_in(3)) return step;
    best = step;
  }
}

}  // namespace ebb::detail
