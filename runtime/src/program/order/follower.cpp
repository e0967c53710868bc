#include "program/order/follower.hpp"

#include <vector>

#include "engine/solo.hpp"
#include "ties/stamper.hpp"
#include "worker/stamped_loops.hpp"

namespace ebb::detail {
namespace {

class Follower final : public Solo {
 public:
  Follower(const Crew& crew, Observer observer)
      : Solo(crew), worker_(static_cast<StampedWorker&>(*crew.workers.front())), observer_(std::move(observer)) {}

 private:
  bool run(std::size_t events_max) override {
    Stamper& stamper = *worker_.stamper;
    for (; events_max > 0; --events_max) {
      if (free_.empty()) {
        free_.push_back(awaited_.size());
        awaited_.push_back(0);
      }
      stamper.cause = free_.back();
      stamper.events_stamped = 0;
      const std::uint64_t committed = worker_.counters.committed;
      if (!worker_.run_safe(limit_, 1)) return false;
      if (worker_.counters.committed != committed) show(worker_.pending.last_popped(), stamper.events_stamped);
    }
    return true;
  }

  void show(const StampedEvent& event, std::uint64_t sent) {
    const KeyLayout layout = worker_.model.layout;
    Occurrence occurrence{event.time(), layout.entity(event.tie()), layout.handler(event.tie()), free_.back(), {}};
    const std::uint64_t cause = worker_.stamper->cause_of(event);
    if (!worker_.handler_of(event).is_timer() && cause != Stamper::no_cause) occurrence.sender_slot = cause;
    observer_(crew_.world, occurrence);
    awaited_[occurrence.slot] = sent;
    if (sent != 0) free_.pop_back();
    if (occurrence.sender_slot && --awaited_[cause] == 0) free_.push_back(cause);
  }

  StampedWorker& worker_;
  Observer observer_;
  /// By slot, how many of its event's sends have yet to run.
  std::vector<std::uint64_t> awaited_;
  std::vector<std::size_t> free_;
};

}  // namespace

std::unique_ptr<Protocol> make_follower(const Crew& crew, Observer observer) {
  return std::make_unique<Follower>(crew, std::move(observer));
}

}  // namespace ebb::detail
