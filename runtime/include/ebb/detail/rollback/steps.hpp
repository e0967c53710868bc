// How a reverse handler knows which way the forward handler went.
//
// The compiler numbers the *steps* of a function: the statements that need undoing. The forward code sets a bit after
// each, and a destructor journals the bits. That one record covers branches, early returns and a fault half-way, and a
// branch without steps costs nothing. A loop with steps inside is one step, and each of its passes has its own bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "ebb/detail/rollback/journal.hpp"

namespace ebb::detail {

template <std::size_t Count>
class StepBits {
 public:
  void mark(std::size_t step) { bytes_[step / 8] |= static_cast<std::uint8_t>(1U << step % 8); }
  [[nodiscard]] bool ran(std::size_t step) const { return (bytes_[step / 8] >> step % 8 & 1) != 0; }
  [[nodiscard]] bool any() const {
    std::uint8_t all = 0;
    for (const std::uint8_t byte : bytes_) all |= byte;
    return all != 0;
  }

 private:
  std::array<std::uint8_t, (Count + 7) / 8> bytes_{};
};

/// Makes a call, and then saves the indices that lead to its receiver, even if it faults.
template <class Journal, class Call, class... Indices>
auto call_then_save(Journal& journal, const Call& call, const Indices&... indices) {
  const auto save = [&] { (journal.save(indices), ...); };
  struct AtExit {
    decltype(save)& action;
    ~AtExit() { action(); }
  } const at_exit{save};
  return call();
}

/// The steps of one call of a function or handler.
template <class Journal, std::size_t Count>
class Steps : public StepBits<Count> {
 public:
  explicit Steps(Journal& journal) : journal_(journal) {}
  Steps(const Steps&) = delete;
  Steps& operator=(const Steps&) = delete;
  ~Steps() { journal_.save(static_cast<const StepBits<Count>&>(*this)); }

 private:
  Journal& journal_;
};

/// Counts the passes of a loop in which some step ran. If there are any, the loop is step `step` of `outer`.
template <class Journal, class Outer>
class Loop {
 public:
  /// The steps of one pass. With a single step, the count of passes says everything.
  template <std::size_t Count>
  class Pass : public StepBits<Count> {
   public:
    explicit Pass(Loop& loop) : loop_(loop) {}
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    ~Pass() {
      if (!this->any()) return;
      if constexpr (Count > 1) loop_.journal_.save(static_cast<const StepBits<Count>&>(*this));
      ++loop_.passes_;
    }

   private:
    Loop& loop_;
  };

  Loop(Journal& journal, Outer& outer, std::size_t step) : journal_(journal), outer_(outer), step_(step) {}
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;
  ~Loop() {
    if (passes_ == 0) return;
    journal_.save(passes_);
    outer_.mark(step_);
  }

 private:
  Journal& journal_;
  Outer& outer_;
  std::size_t step_;
  std::uint32_t passes_ = 0;
};

/// Makes a change to non-core state. If that is not being kept, the change is neither journalled nor marked as a step,
/// so the one reverse handler serves for both kinds of rollback.
template <class Journal>
[[gnu::always_inline]] inline auto change_noncore(auto& cx, Journal& journal, auto& steps, const auto& change) {
  if constexpr (Journal::records) {
    struct {
      static void mark(std::size_t /*step*/) {}
    } unmarked;
    if (!cx.keeps_noncore()) return change(cx.unlogged, unmarked);
  }
  return change(journal, steps);
}

template <std::size_t Count, class Journal, class Outer>
auto begin_pass(Loop<Journal, Outer>& loop) {
  return typename Loop<Journal, Outer>::template Pass<Count>(loop);
}

}  // namespace ebb::detail
