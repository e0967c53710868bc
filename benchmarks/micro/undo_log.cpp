// The undo log, under the generated reverse handler of till.ebb and under one written by hand.
#include "timewarp/undo_log.hpp"

#include <algorithm>
#include <chrono>

#include <benchmark/benchmark.h>

#include "till.ebb.cpp"  // The generated handlers are private to it.
#include "worker/make_worker.hpp"

namespace ebb::generated {
namespace {

/// What a careful person would write, as for ROSS: one record of what cannot be inverted, and no way to undo a handler
/// that faults half-way. It keeps the forward code's checks.
struct ByHand : on_Till_Sale {
  struct Saved {
    double mean;
    std::uint32_t dropped;
    bool was_full;
  };

  template <class Journal>
  static void forward(Context& cx, Journal& journal, Self& self, const till::Sale& sale) {
    till::Till& state = self.state;
    Saved saved{state.mean, 0, state.recent.size() >= 3};
    state.takings = rt::add(state.takings, sale.cents, {});
    state.mean = (state.mean + sale.cents) / 2.0;
    state.sold[sale.item % 8] = rt::add(state.sold[sale.item % 8], 1, {});
    state.recent.push_back(sale.item);
    if (saved.was_full) saved.dropped = state.recent.pop_front();
    journal.save(saved);
    cx.schedule<on_Till_idle>(journal, self.timers.idle, {}, rt::After{1e9}, {});
    const till::Sale next{.cents = sale.cents ^ 21, .item = cx.random().uniform_int(0U, 99, {})};
    cx.send<on_Till_Sale>(next, {cx.index}, rt::After{cx.random().exponential(1.0, {})}, {});
  }

  static void reverse(Context& cx, rt::Rewind& journal, Self& self, const till::Sale& sale) {
    till::Till& state = self.state;
    cx.restore_timer<on_Till_idle>(journal, self.timers.idle, {});
    const auto saved = journal.take<Saved>();
    if (saved.was_full) state.recent.push_front(saved.dropped);
    state.recent.pop_back();
    --state.sold[sale.item % 8];
    state.mean = saved.mean;
    state.takings -= sale.cents;
  }
};

/// One worker, whose events are run through `Handler`.
template <class Handler>
class Rig {
 public:
  static constexpr std::size_t batch = 1024;

  Rig() {
    for (std::uint32_t index = 0; index < batch; ++index) {
      model_.entities[0].init(worker_, Code::layout.address(index, 0, false));
      sales_.push_back(rt::make_event<words>(rt::start_of(1) | Code::layout.address(index, Handler::id, false),
                                             till::Sale{.cents = index, .item = index * 7}, worker_.boxes));
    }
    worker_.history.newest = newest_.data();
    for (int round = 0; round < 4; ++round) run_and_commit();
  }

  void run_and_commit() {
    run();
    log_.commit(rt::never);
    discard_sends();
  }

  void run_and_undo() {
    run();
    log_.undo_from(0);
    log_.commit(0);
    worker_.cancelled.clear();
    discard_sends();
  }

 private:
  static constexpr std::size_t words = Code::payload_words;

  // The build inlines all that it can into this, for both handlers alike.
  [[gnu::noinline]] void run() {
    for (const auto& sale : sales_) rt::handle_speculatively<Code, Handler>(worker_, sale);
  }

  void discard_sends() {
    worker_.pending.filter([](const auto& /*event*/) { return false; });
  }

  rt::ModelInfo with_handler() {
    handlers_[Handler::id] = rt::describe_handler<Code, Handler>();
    rt::ModelInfo model = model_info;
    model.handlers = handlers_;
    return model;
  }

  rt::World& populated() {
    world_.populate(1);
    world_.deal(world_.interleaved(std::array{1.0}));
    return world_;
  }

  std::array<rt::HandlerInfo, handler_table.size()> handlers_ = handler_table;
  rt::ModelInfo model_ = with_handler();
  rt::World world_{model_, std::make_shared<till::Model::Params>()};
  rt::Worker<words> worker_{populated(), 0};
  rt::UndoLog<words> log_{worker_};
  std::array<std::uint32_t, batch> newest_{};
  std::vector<rt::Event<words>> sales_;
};

/// Runs the two in turns, so that the ratio survives a noisy machine. The time shown is the generated code's.
void undo_log(benchmark::State& state, bool undo) {
  Rig<on_Till_Sale> generated;
  Rig<ByHand> by_hand;
  const auto seconds = [&](auto& rig) {
    const auto start = std::chrono::steady_clock::now();
    for (int round = 0; round < 4; ++round) undo ? rig.run_and_undo() : rig.run_and_commit();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  std::vector<double> ratios;
  while (state.KeepRunningBatch(4 * Rig<ByHand>::batch)) {
    const double ours = seconds(generated);
    ratios.push_back(ours / seconds(by_hand));
    state.SetIterationTime(ours);
  }
  std::sort(ratios.begin(), ratios.end());
  state.counters["over_hand_written"] = ratios[ratios.size() / 2];
}

BENCHMARK_CAPTURE(undo_log, run_and_commit, false)->UseManualTime();
BENCHMARK_CAPTURE(undo_log, run_and_undo, true)->UseManualTime();

}  // namespace
}  // namespace ebb::generated
