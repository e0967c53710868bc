#pragma once

#include <atomic>
#include <csignal>

#include "ebb/detail/simulator.hpp"

namespace ebb::detail {

/// While it lives, SIGINT and SIGTERM cancel the simulation. A second one ends the process.
class Interrupts {
 public:
  explicit Interrupts(Simulator& simulator) {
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
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
  }

 private:
  static inline std::atomic<Simulator*> target = nullptr;
};

}  // namespace ebb::detail
