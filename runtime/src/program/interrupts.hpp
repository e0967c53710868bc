#pragma once

#include <atomic>
#include <csignal>

#include "ebb/detail/simulator.hpp"

namespace ebb::detail {

/// While it lives, SIGINT and SIGTERM cancel the simulation. A second one ends the process.
class Interrupts {
 public:
  /// With `then_ignored`, they do nothing afterwards.
  explicit Interrupts(Simulator& simulator, bool then_ignored = false) : afterwards_(then_ignored ? SIG_IGN : SIG_DFL) {
    target = &simulator;
    struct sigaction action{};
    action.sa_handler = [](int) { target.load()->cancel(); };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
  }
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  ~Interrupts() {
    std::signal(SIGINT, afterwards_);
    std::signal(SIGTERM, afterwards_);
  }

 private:
  void (*afterwards_)(int);
  static inline std::atomic<Simulator*> target = nullptr;
};

}  // namespace ebb::detail
