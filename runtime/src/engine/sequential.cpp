// With one worker every event is certain. This is the oracle for every other protocol.
#include <bit>

#include "engine/protocol.hpp"

namespace ebb::detail {
namespace {

class Sequential final : public Protocol {
 public:
  explicit Sequential(const Crew& crew) : crew_(crew), worker_(*crew.workers.front()) {}

  void begin(Key limit) override {
    limit_ = limit;
    interrupted_ = false;
  }

  Step step(unsigned /*worker*/, std::size_t events_max) override {
    interrupted_ = crew_.halt.load(std::memory_order_relaxed);
    if (interrupted_) return Step::done;
    const bool full = worker_.run_safe(limit_, events_max);
    crew_.output.deliver_all(worker_.output);
    return full ? Step::full : Step::done;
  }

  void end() override {}

  [[nodiscard]] Progress progress() const override {
    return {std::bit_cast<double>(worker_.counters.last_time_bits), worker_.counters.committed,
            worker_.counters.rolled_back};
  }
  [[nodiscard]] bool interrupted() const override { return interrupted_; }

 private:
  Crew crew_;
  WorkerBase& worker_;
  Key limit_ = 0;
  bool interrupted_ = false;
};

}  // namespace

std::unique_ptr<Protocol> make_sequential(const Crew& crew) { return std::make_unique<Sequential>(crew); }

}  // namespace ebb::detail
